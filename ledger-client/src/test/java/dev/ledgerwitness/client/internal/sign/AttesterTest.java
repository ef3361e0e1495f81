package dev.ledgerwitness.client.internal.sign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AttesterTest {
    private static final Hash CHALLENGE = Hash.sha256(new byte[0]);

    @TempDir
    Path folder;

    private final List<String> notes = new CopyOnWriteArrayList<>();

    /** A shell would split this name, and run a part of it. */
    private String program(String script) throws IOException {
        Path file = Files.writeString(folder.resolve("my attester; $(false)"), "#!/bin/sh\n" + script + "\n");
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"))
                .toString();
    }

    private JsonObject run(String script) throws IOException {
        return Attester.run(program(script), CHALLENGE, notes::add);
    }

    private static void assertFails(ThrowingCallable action, Code code, String reason) {
        assertThatThrownBy(action)
                .isInstanceOfSatisfying(
                        LedgerException.class, e -> assertThat(e.code()).isEqualTo(code))
                .hasMessageContaining("the attestation program")
                .hasMessageContaining(reason);
    }

    @Test
    void theProgramGetsTheChallengeAsItsOneArgumentAndNoInput() throws Exception {
        String program = program("cat; printf '{\"type\": \"t\", \"count\": %s, \"first\": \"%s\"}\\n' $# \"$1\"");
        assertThat(Attester.run(program, CHALLENGE, notes::add))
                .isEqualTo(new JsonObject().put("type", "t").put("count", 1).put("first", CHALLENGE.hex()));
    }

    @Test
    void itsMessagesArriveAndCannotSteerTheTerminal() {
        assertFails(
                () -> run("printf 'one\\r\\n\\033[2Jtwo\\rthree' >&2; echo '{\"type\":\"t\"}'; exit 7"),
                Code.KEY_UNAVAILABLE,
                "failed with exit status 7");
        assertThat(notes).containsExactly("attester: one", "attester: \\u001b[2Jtwo\\u000dthree");
    }

    @Test
    void aFloodOfMessagesIsCutAndDoesNotBlockTheProgram() throws Exception {
        assertThat(run("yes 1234567 | head -n 100000 >&2; echo '{\"type\":\"t\"}'")
                        .string("type"))
                .isEqualTo("t");
        assertThat(notes).hasSize(8192 + 1).last().asString().endsWith("is left out");
    }

    @Test
    void anythingButOneObjectWithATypeIsRefused() {
        assertFails(() -> run("true"), Code.MALFORMED, "printed nothing");
        assertFails(() -> run("echo Quoting"), Code.MALFORMED, "must print one JSON object");
        assertFails(() -> run("echo '{\"type\":\"t\"} {}'"), Code.MALFORMED, "must print one JSON object");
        assertFails(() -> run("echo '[]'"), Code.MALFORMED, "expected an object");
        assertFails(() -> run("echo '{}'"), Code.MALFORMED, "\"type\" is missing");
        assertFails(() -> run("echo '{\"type\":2}'"), Code.MALFORMED, "type: expected a string");
        assertFails(() -> run("echo '{\"type\":\"\"}'"), Code.MALFORMED, "type: it is empty");
        assertFails(() -> run("exec yes"), Code.TOO_LARGE, "over the limit of 128 KiB");
    }

    @Test
    void aProgramThatCannotStartIsNamed() throws Exception {
        String withArguments = program("true") + " --key 1";
        assertFails(
                () -> Attester.run(withArguments, CHALLENGE, notes::add),
                Code.BAD_USAGE,
                "no such file or directory; name one");
        String plain = Files.writeString(folder.resolve("plain"), "").toString();
        assertFails(() -> Attester.run(plain, CHALLENGE, notes::add), Code.BAD_USAGE, "permission denied");
    }

    @ParameterizedTest
    @ValueSource(strings = {"exec sleep 600", "exec sleep 600 >&-"})
    void aProgramThatHangsMeetsTheDeadline(String script) throws Exception {
        String program = program(script);
        assertFails(
                () -> Attester.run(program, CHALLENGE, notes::add, Duration.ofMillis(200)),
                Code.KEY_UNAVAILABLE,
                "did not finish within 200ms");
    }

    @Test
    void aProgramThatIsGivenUpOnIsStopped() throws Exception {
        Path pid = folder.resolve("pid");
        assertFails(
                () -> run("echo $$ >'" + pid + "'; head -c 140000 /dev/zero; exec sleep 600"), Code.TOO_LARGE, "limit");
        Optional<ProcessHandle> process =
                ProcessHandle.of(Long.parseLong(Files.readString(pid).strip()));
        if (process.isPresent()) {
            assertThat(process.get().onExit()).succeedsWithin(Duration.ofMinutes(1));
        }
    }
}
