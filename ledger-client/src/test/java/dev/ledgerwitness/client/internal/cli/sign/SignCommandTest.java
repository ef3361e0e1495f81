package dev.ledgerwitness.client.internal.cli.sign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.keys.lifecycle.FreeAuthorNumber;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignCommandTest extends PackScene {
    /** It takes no room, and hashing it would not end. */
    private void writeEndless(String file) throws IOException {
        try (RandomAccessFile sparse = new RandomAccessFile(write(file, "").toFile(), "rw")) {
            sparse.setLength(1L << 42);
        } catch (IOException e) {
            Assumptions.abort("this file system has no sparse files of that size");
        }
    }

    @Test
    void severalPathsBecomeAPackEachOrNoneDoes() {
        List.of("a.jar", "b.jar", "docs/index").forEach(file -> write(file, file));
        cli.fails(2, "no such file", "sign a.jar nowhere --key " + keyFile("k1"));
        cli.fails(2, "lies in", "sign docs docs/index a.jar --key k1.key");
        assertThat(dir.resolve("a.jar.manifest.json")).doesNotExist();

        assertThat(cli.ok("sign a.jar b.jar docs --key k1.key --anchor --json").out())
                .hasLineCount(3);
        cli.ok("verify a.jar b.jar docs --author acme --require-tier T2");
    }

    @Test
    void manyPacksAreAnchoredAtOnceAndReportedInOrder() {
        List<String> packs = IntStream.range(0, 80).mapToObj(i -> "p" + i).toList();
        packs.forEach(pack -> write(pack + "/file", pack));
        cli.ok("sign " + String.join(" ", packs) + " --key " + keyFile("k1"));
        write("p40/file", "changed");
        // No request is answered until two are waiting.
        CountDownLatch together = new CountDownLatch(2);
        log.override("/v1/anchors", reply -> {
            together.countDown();
            try {
                return together.await(20, TimeUnit.SECONDS) ? reply : new FakeLog.Reply(400, "alone");
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });

        TestCli.Result result = cli.fails(1, "p40 was not anchored", "anchor --json " + String.join(" ", packs));

        assertThat(result.out().lines().map(line -> Json.parse(line).asObject().string("path")))
                .containsExactlyElementsOf(
                        packs.stream().map(pack -> dir.resolve(pack).toString()).toList());
        assertThat(log.size()).isEqualTo(1 + 79);
        cli.ok("verify p0 p39 p41 p79 --author acme --require-tier T2");
    }

    @Test
    void aPackIsReadOnlyOnceEarlierProofsInsideItAreSaved() {
        write("dist/a.jar", "a");
        cli.ok("sign dist/a.jar --key " + keyFile("k1"));
        cli.ok("sign dist --key k1.key");
        cli.fails(1, "a.jar.tlog-proof", "anchor dist/a.jar dist");
        assertThat(log.size()).isEqualTo(2);

        sign("p", "k1");
        assertThat(cli.ok("anchor p p/pack_manifest.json").out().lines())
                .satisfiesExactly(
                        first -> assertThat(first).startsWith("Anchored"),
                        second -> assertThat(second).contains("already anchored"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            429 | {"code":"rate_limited","detail":"slow down"}
            429 | {"code":"TooManyRequests"}
            503 | <html>too many connections</html>
            """)
    void packsThatWereTooManyAtOnceAreSentAgainAlone(int status, String refusal) {
        List.of("a", "b").forEach(pack -> sign(pack, "k1"));
        // Enough to use up the attempts of one of the two, and not those of its second try as well.
        AtomicInteger refusals = new AtomicInteger(5);
        log.override(
                "/v1/anchors", reply -> refusals.getAndDecrement() > 0 ? new FakeLog.Reply(status, refusal) : reply);

        cli.ok("anchor a b");

        cli.ok("verify a b --author acme --require-tier T2");
    }

    @Test
    void anAuthorIsStatedByName() {
        sign("p", "k1", "--author", "acme", "--version", "3");
        assertThat(anchorOf("p").author()).contains(AuthorId.parse("7"));
        cli.fails(1, "unknown_author", "sign p --key k1.key --author acne");
        withoutLog("other").fails(2, "only a log can look up", "sign p --key k1.key --author acme");
    }

    @Test
    void aDottedVersionIsAnsweredWithWhatToUse() {
        cli.fails(2, "a build number or 1002003 for 1.2.3", "sign p --key k1 --author 7 --version 1.2.3");
        cli.fails(2, "2010000 for v2.10", "verify p --version v2.10");
        cli.fails(2, "goes in sign's --id", "sign p --key k1 --author 7 --version 3.0-rc1");
    }

    @Test
    void aKeyThatNoVerifierWillTakeIsWarnedOf() {
        cli.ok("key generate --id ci");
        cli.ok("registry pin --author 8 --key ci --master " + keyFile("boss"));
        write("p/data", "x");
        assertThat(user("fresh").ok("sign p --anchor --key " + keyFile("k1")).err())
                .isEmpty();
        assertThat(user("fresh").ok("sign p --key boss.key --anchor").err())
                .contains("warning: the key boss is not pinned");
        assertThat(cli.ok("sign p --key boss.key --anchor").err()).contains("warning: the key boss is a master key");
        assertThat(cli.ok("sign p --anchor --key " + keyFile("stray")).err())
                .contains("warning: the key stray is not pinned");
        assertThat(cli.ok("sign p --key stray.key").err()).contains("is not pinned in the log as of the last sync");
        assertThat(cli.ok("anchor p").err()).contains("is not pinned");

        cli.ok("registry revoke --author 8 --master-key boss.key --epoch 0 --reason retired");
        assertThat(cli.ok("sign p --key ci").err()).contains("will refuse this pack", "was revoked");
        assertThat(withoutLog("none").ok("sign p --key " + keyFile("8-master")).err())
                .contains("is a master key");
    }

    @Test
    void whatWillBeRefusedIsRefusedBeforeAnyHashing() throws IOException {
        writeEndless("p/endless");
        cli.fails(2, "neither a file nor an id", "sign p --key missing");
        cli.fails(2, "pack_id", "sign p --key " + keyFile("k1") + " --id " + "x".repeat(300));
        withoutLog("none").fails(2, "no log is configured", "sign p --key k1.key --anchor");

        Path deep = Files.createDirectories(dir.resolve("p/" + ("d".repeat(200) + "/").repeat(3)));
        for (int i = 0; i < 9200; i++) {
            Files.createFile(deep.resolve("f".repeat(200) + i));
        }
        assertThat(cli.fails(2, "too_large", "sign p --key k1.key").err())
                .contains("too many files for one pack, 9201", "sign an archive of it");
    }

    @Test
    void slowHashingShowsABarOnlyOnATerminal() {
        write("p/large", new byte[2 << 20]);
        cli.clock(new Clock() {
            @Override
            public Instant instant() {
                return clock.instant();
            }

            @Override
            public long millis() {
                clock.advance(Duration.ofMillis(200));
                return clock.millis();
            }

            @Override
            public ZoneId getZone() {
                return ZoneOffset.UTC;
            }

            @Override
            public Clock withZone(ZoneId zone) {
                return this;
            }
        });
        assertThat(cli.ok("sign p --anchor --key " + keyFile("k1")).err()).isEmpty();
        for (String command : List.of("sign p --key k1.key --anchor", "anchor p", "verify p --author acme")) {
            assertThat(cli.onTerminal().ok(command).err())
                    .contains("\rHashing [", " 50%  1 of 2 MiB")
                    .endsWith("\r\033[K");
        }
    }

    @Test
    void aPinWithoutANumberGetsAFreeOneAndCanBeRepeated() {
        String pin = "registry pin --json --name zeta --key " + keyFile("z");
        AuthorId first =
                FreeAuthorNumber.forKey(TestAuthor.key("z").publicKey().fingerprint(), Registry.of(Optional.empty()));
        log.append(log.author(first.bits(), "squatter").pin("s"));
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThat(cli.ok(pin).json().natural("index")).isEqualTo(2);
        }
        sign("p", "z", "--author", "zeta");
        assertThat(anchorOf("p").author()).contains(new AuthorId(first.bits() + 1));

        cli.ok("registry pin --key z.key --output registry.json");
        assertThat(read("registry.json")).contains(first.toString());
        cli.fails(2, "give one with --author", "registry pin --key z.key --origin a/b --statement-out s.json");
    }

    @Test
    void aPackIsFoundByItsId() {
        anchored("p", "k1", "--id", "Release 1&2");
        anchored("q", "k1", "--id", "acme");
        assertThat(cli.ok("search", "Release 1&2").out()).hasLineCount(2).contains("\"Release 1&2\"");
        assertThat(cli.ok("search --pack-id acme").out()).hasLineCount(2).contains("\"acme\"");
        assertThat(cli.ok("search acme").out()).hasLineCount(3);
        cli.fails(1, "and no pack with that id", "search Release");
    }
}
