package dev.ledgerwitness.client.internal.cli.registry;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileCommandsTest {
    private static final String PIN = "registry pin --author 50001 --key old --master master --output r.json";
    private static final String IN_FILE = " --author 50001 --master-key master --registry r.json";
    private static final String ROTATE = "registry rotate --new-key new" + IN_FILE + " --effective-from-version ";
    private static final String REVOKE = "registry revoke --epoch 0" + IN_FILE;

    @TempDir
    Path folder;

    private TestCli cli;
    private Path file;

    @BeforeEach
    void makeKeys() {
        cli = new TestCli(folder).with(RegistryCommand.class);
        file = folder.resolve("r.json");
        List.of("old", "new", "master").forEach(id -> cli.ok("key generate --id", id));
    }

    private long resolve(String author, String version) {
        JsonObject answer = cli.ok("registry resolve --json --registry r.json --author", author, "--version", version)
                .json();
        return answer.list("epochs", epoch -> epoch.asObject().natural("epoch")).get(0);
    }

    @Test
    void aRotationSplitsTheVersionsWithoutAWarning() {
        cli.ok(PIN);
        TestCli.Result rotated = cli.ok(ROTATE + "9 --from-epoch 0 --to-epoch 1");

        assertThat(rotated.err()).isEmpty();
        assertThat(rotated.out()).contains("epoch 0  rotated  versions [0, 9)", "epoch 1  active  versions [9, ∞)");
        assertThat(resolve("50001", "8")).isZero();
        assertThat(resolve("50001", "9")).isOne();
    }

    @Test
    void anEmptiedWindowIsWarnedOfAndStillResolves() {
        cli.ok(PIN);

        assertThat(cli.ok(ROTATE + "0 --dry-run --no-warn").err()).isEmpty();
        assertThat(cli.ok(ROTATE + "0").err()).contains("collapses to [0, 0)", "aion cannot load it");
        assertThat(resolve("50001", "0")).isOne();
    }

    @Test
    void theLargestIdAndVersionSurviveAnEdit() throws IOException {
        String max = "18446744073709551615";
        cli.ok(PIN.replace("50001", max));
        cli.ok(ROTATE.replace("50001", max) + max);

        assertThat(Files.readString(file)).contains("\"author_id\": " + max, "\"active_from_version\": " + max);
        assertThat(resolve(max, "18446744073709551614")).isZero();
        assertThat(resolve(max, max)).isOne();
    }

    @Test
    void aStatusThatLiesIsIgnoredAndThenMended() throws IOException {
        cli.ok(PIN);
        cli.ok(REVOKE + " --reason compromised --effective-from-version 4");
        Files.writeString(file, Files.readString(file).replace("\"revoked\"", "\"active\""));

        cli.fails(1, "key_revoked", "registry resolve --registry r.json --author 50001 --version 4");
        assertThat(cli.ok("registry show --registry r.json").out()).contains("due: no key is active");
        cli.ok(ROTATE + "6");
        assertThat(Files.readString(file)).contains("\"revoked\"", "\"Compromised\"", "\"effective_from_version\": 4");
        assertThat(resolve("50001", "3")).isZero();
    }

    @Test
    void aRevocationIsWrittenAtTheEndOfTheWindow() throws IOException {
        cli.ok(PIN);
        cli.ok(ROTATE + "9");
        cli.ok(REVOKE + " --reason superseded --effective-from-version 20");

        assertThat(Files.readString(file)).contains("\"effective_from_version\": 9");
        cli.fails(1, "bad_transition", REVOKE + " --reason retired --effective-from-version 12");
        cli.ok(REVOKE + " --reason compromised --effective-from-version 5");
        cli.fails(1, "key_revoked", "registry resolve --registry r.json --author 50001 --version 5");
    }

    @Test
    void aPinWithNoMasterUsesOneKeyAsBothAndSaysSo() {
        assertThat(cli.ok("registry pin --author 1 --key old --output r.json").err())
                .contains("both the master key and the signing key");
        Author author = RegistryFile.read(file).authors().get(0);
        assertThat(author.masterKey().fingerprint())
                .isEqualTo(author.epoch(0).key().fingerprint());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2 | --effective-from-version | rotate --new-key new",
                "2 | no place for --grace | rotate --new-key new --effective-from-version 9 --grace 1d",
                "2 | no place for --keep-active | rotate --new-key new --effective-from-version 9 --keep-active",
                "2 | no place for --kid | rotate --new-key new --effective-from-version 9 --kid k",
                "2 | no place for --expires | rotate --new-key new --effective-from-version 9 --expires 2999-01-01",
                "2 | no place for --after | revoke --epoch 0 --reason retired --effective-from-version 9 --after now",
                "2 | no place for --name | pin --key new --name acme",
                "2 | does not go with | pin --key new --statement-out s.json",
                "2 | records only | deprecate --epoch 0",
                "2 | records only | reactivate --epoch 0",
                "2 | records only | close --reason retired",
                "2 | negative | revoke --epoch -1 --reason retired --effective-from-version 9 --key old",
                "1 | author_exists | pin --key new",
                "1 | key_in_use | rotate --new-key old --effective-from-version 9",
                "1 | bad_epoch | rotate --new-key new --effective-from-version 9 --to-epoch 2",
                "1 | bad_epoch | revoke --epoch 1 --reason retired --effective-from-version 9",
                "1 | bad_epoch | revoke --epoch 0 --reason retired --effective-from-version 9 --key new"
            })
    void aRefusalNamesItsCauseAndLeavesTheFile(int exit, String cause, String command) throws IOException {
        cli.ok(PIN);
        byte[] before = Files.readAllBytes(file);

        cli.fails(exit, cause, "registry " + command + IN_FILE);
        assertThat(file).hasBinaryContent(before);
    }

    @Test
    void onlyTheMasterKeyChangesAnAuthor() {
        cli.ok(PIN);

        cli.fails(1, "bad_signature", ROTATE.replace("--master-key master", "--master-key old") + "9");
        cli.fails(2, "needs --master-key", ROTATE.replace("--master-key master", "") + "9");
    }

    @Test
    void aFileThatIsMissingOrNoRegistryIsLeftAlone() throws IOException {
        cli.fails(2, "no such file", ROTATE + "9");
        Files.writeString(file, "{\"name\": \"mine\"}");

        cli.fails(2, "not a trusted registry", PIN);
        assertThat(file).hasContent("{\"name\": \"mine\"}");
    }

    @Test
    void anEditKeepsTheLinkTheModeAndUnknownMembers() throws IOException {
        assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"), "needs POSIX modes");
        cli.ok(PIN);
        Path real = folder.resolve("real one.json");
        String noted = Files.readString(file)
                .replace("\"version\"", "\"owner\": \"security\", \"version\"")
                .replace("\"master_key\"", "\"team\": [1.50], \"master_key\"")
                .replace("\"status\"", "\"holder\": \"first\", \"status\"");
        Files.writeString(real, noted, UTF_16LE);
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
        Files.delete(file);
        Files.createSymbolicLink(file, real);

        cli.ok(ROTATE + "9");

        assertThat(file).isSymbolicLink();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-r-----");
        assertThat(Files.readString(real))
                .contains("\"owner\": \"security\"", "1.50", "\"holder\": \"first\"", "rotated");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"authors\": [],} | a comma is left over",
                "{\"authors\": [1,]} | a comma is left over",
                "// ours | JSON has no comments",
                "```json | remove the backticks",
                "{\u00a0} | a no-break space",
                "{\u201cversion\u201d: 1} | a curly quote",
                "[\u201cx\u201d] | a curly quote",
                "{\"version\": one} | a word stands outside double quotes"
            })
    void aSlipInAnEditIsNamed(String text, String cause) throws IOException {
        Files.writeString(file, text);
        assertThat(cli.fails(2, cause, "registry show --registry r.json").err()).contains("r.json: line 1, column");
    }

    private String fingerprint(String id) {
        return cli.ok("key show --json", id).json().string("fingerprint");
    }

    private List<String> allowed() throws IOException {
        return Json.parse(Files.readAllBytes(folder.resolve("assay.lock")))
                .asObject()
                .object("signer_policy")
                .list("allowed_fingerprints", Json::asString);
    }

    @Test
    void aRotationPutsBothKeysInALockThatAllowedAnyone() throws IOException {
        cli.ok(PIN);
        String rotate = ROTATE + "9 --lock assay.lock";
        cli.fails(2, "no such file", rotate);
        String any = "{\"lock_version\": \"1.0\", \"signer_policy\": {\"mode\": \"any\"}}";
        Path lock = Files.writeString(folder.resolve("assay.lock"), any);
        cli.ok(rotate + " --dry-run");
        assertThat(lock).hasContent(any);

        assertThat(cli.ok(rotate).err()).contains("allowed any signer");

        assertThat(allowed()).containsExactly(fingerprint("old"), fingerprint("new"));
        assertThat(Files.readString(lock)).contains("\"lock_version\": \"1.0\"", "\"allowlist\"");
    }

    @Test
    void aRotationDoesNotPutBackAKeyThatWasTakenOutOfTheLock() throws IOException {
        cli.ok(PIN);
        String other = "ab".repeat(32);
        Files.writeString(
                folder.resolve("assay.lock"),
                "{\"signer_policy\": {\"mode\": \"allowlist\", \"allowed_fingerprints\": [\"" + other + "\"]}}");

        cli.ok(ROTATE + "9 --lock assay.lock");

        assertThat(allowed()).containsExactly(other, fingerprint("new"));
    }

    @Test
    void signingAgainstAFileWritesOnlyWhatTheFileAccepts() throws IOException {
        cli.ok(PIN);
        cli.ok(ROTATE + "9");
        Files.writeString(folder.resolve("rules.yaml"), "rules");
        String sign = "sign rules.yaml --registry r.json --version 9 --author ";

        cli.fails(1, "version_outside_window", sign + "50001 --key old");
        cli.fails(1, "wrong_author", sign + "50001 --key master");
        cli.fails(1, "wrong_author", sign + "50002 --key new");
        assertThat(folder.resolve("rules.yaml.manifest.json")).doesNotExist();
        cli.ok(sign + "50001 --key new");
        cli.ok("verify rules.yaml --registry r.json");
    }
}
