package dev.ledgerwitness.client.internal.cli.key;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.keyfiles.ClaimFile;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.SavedAs;
import dev.ledgerwitness.client.internal.base.keyfiles.Tool;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.internal.Encodings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyCommandTest {
    private static final SigningKey KEY = TestAuthor.key("k");
    private static final PublicKey MASTER = TestAuthor.key("master").publicKey();
    private static final String SEED = Encodings.base64(KEY.exposeSecretSeed());

    @TempDir
    Path dir;

    private TestCli cli() {
        return new TestCli(dir).with(KeyCommand.class).clock(new TestClock());
    }

    private static String fingerprint(TestCli.Result result) {
        return result.json().string("fingerprint");
    }

    @Test
    void generatesListsAndShows() throws IOException {
        assertThat(cli().ok("key list").err()).contains("ledger key generate");
        String made = fingerprint(cli().ok("key generate --id ci --json"));
        assertThat(Hash.sha256(Files.readAllBytes(dir.resolve("home/keys/ci.pub")))
                        .hex())
                .isEqualTo(made);
        assertThat(cli().ok("key list").out()).isEqualTo("ci  " + made + "\n");
        cli().fails(2, "already exists", "key generate --id ci");
        cli().fails(2, "cannot be a key id", "key generate --id ../ci");
        assertThat(fingerprint(cli().ok("key show --json ci"))).isEqualTo(made);
        assertThat(fingerprint(cli().ok("key show --json home/keys/ci.key"))).isEqualTo(made);
        assumeTrue(dir.getFileSystem().supportedFileAttributeViews().contains("posix"), "no file modes here");
        assertThat(Files.getPosixFilePermissions(dir.resolve("home/keys/ci.key")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void oneDamagedKeyDoesNotHideTheOthers() throws IOException {
        cli().ok("key generate --id good");
        Files.writeString(dir.resolve("home/keys/bad.pub"), "?");
        assertThat(cli().fails(2, "bad.pub", "key list").out()).startsWith("good  ");
    }

    @Test
    void importsPrivateAndPublicKeys() throws IOException {
        Files.write(dir.resolve("assay-local.key"), KEY.exposeSecretSeed());
        Files.write(dir.resolve("master.pub"), MASTER.bytes());
        assertThat(fingerprint(cli().ok("key import assay-local.key --json")))
                .isEqualTo(KEY.publicKey().fingerprint().hex());
        assertThat(dir.resolve("home/keys/assay-local.key")).hasBinaryContent(KeyFiles.encodePrivate(KEY));
        cli().env("K", SEED).ok("key import --id half --public-only --key env:K");
        assertThat(dir.resolve("home/keys/half.pub"))
                .hasBinaryContent(KEY.publicKey().bytes());
        assertThat(dir.resolve("home/keys/half.key")).doesNotExist();
        assertThat(cli().ok("key import master.pub").err()).contains("master cannot sign");
        cli().fails(2, "already exists", "key import --id master assay-local.key");
        cli().fails(2, "needs the private key", "key claim master --author 1 --master master");
    }

    @Test
    void aSecretTypedAsARefIsNotRepeated() {
        String pem = new String(KeyFiles.encodePrivate(KEY), UTF_8);
        for (String typed : List.of(SEED, "env:" + SEED, SEED + "\n", pem, "env:" + pem)) {
            assertThat(cli().fails(2, "may be a secret", "key show --json", "--key=" + typed)
                            .text())
                    .doesNotContain(SEED.substring(0, 12), pem.substring(52, 64));
        }
        cli().fails(2, "\"typo\" is neither a file nor an id", "key show typo");
        cli().env("EMPTY", "").fails(2, "\"EMPTY\" is not set", "key show env:EMPTY");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NO_BREAK_SPACE")
    void aClaimNeedsOnlyThePublicMasterKey(SavedAs saved) throws IOException {
        Files.write(dir.resolve("master.pub"), MASTER.bytes());
        String text = cli().env("K", SEED)
                .ok("key claim --key env:K --author 7 --master master.pub --kid next --expires 2027-01-01")
                .out();
        ClaimFile file = ClaimFile.read(saved.write(dir.resolve("next.claim"), text));
        assertThat(file.claimFor(new AuthorId(7), MASTER))
                .isEqualTo(KeyClaim.sign(
                        KEY, "next", Optional.of(Instant.parse("2027-01-01T00:00:00Z")), new AuthorId(7), MASTER));
        assertThat(cli().ok("key show next.claim --json").json().string("id")).isEqualTo("next");
    }

    @Test
    void aClaimIsBoundToItsAuthorAndOverwritesNoKey() throws IOException {
        Files.write(dir.resolve("master.pub"), MASTER.bytes());
        String claim = "key claim env:K --author 7 --master master.pub --output";
        cli().env("K", SEED).fails(2, "exists and is not a claim", claim, "master.pub");
        cli().env("K", SEED).fails(2, "has passed", claim, "c", "--expires=2020-01-01");
        cli().env("K", SEED).ok(claim, "c");
        ClaimFile file = ClaimFile.read(dir.resolve("c"));
        assertThatThrownBy(() -> file.claimFor(new AuthorId(8), MASTER)).hasMessageContaining("is for author 7, not 8");
        assertThatThrownBy(() -> file.claimFor(new AuthorId(7), KEY.publicKey()))
                .hasMessageContaining("is for the master key");
        Files.writeString(dir.resolve("c"), Files.readString(dir.resolve("c")).replace("\"7\"", "\"8\""));
        cli().fails(2, "possession signature does not fit", "key show c");
        Files.writeString(dir.resolve("c"), "```json\n" + file.toJson().pretty() + "```\n");
        cli().fails(2, "line 1, column 1: not JSON", "key show c");
    }

    private void assumeOpenSsl() throws Exception {
        assumeTrue(Tool.run(dir, "openssl version").matches("(?s)OpenSSL [3-9].*"), "needs OpenSSL 3 or later");
    }

    @Test
    void openSslReadsWhatIsWrittenHere() throws Exception {
        assumeOpenSsl();
        Files.writeString(dir.resolve("pass"), "sésame\n");
        cli().ok("key generate --id clear");
        cli().env("LEDGER_PASSPHRASE", "sésame").ok("key generate --id locked");
        assertThat(dir.resolve("home/keys/locked.key")).content().startsWith("-----BEGIN ENCRYPTED PRIVATE KEY-----");
        for (String id : List.of("clear", "locked")) {
            assertThat(Tool.run(dir, "openssl pkey -pubout -passin file:pass -in home/keys/" + id + ".key"))
                    .isEqualTo(cli().ok("key show --pem", id).out());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-nocrypt",
                "-nocrypt -outform DER",
                "-v2 aes-256-cbc",
                "-v2 des3 -v2prf hmacWithSHA1",
                "-v2 aes-128-cbc -v2prf hmacWithSHA512",
                "-v2 aes-192-cbc -v2prf hmacWithSHA384",
                "-scrypt"
            })
    void readsWhatOpenSslWrites(String protection) throws Exception {
        assumeOpenSsl();
        Files.writeString(dir.resolve("pass"), "sésame\n");
        Tool.run(dir, "openssl genpkey -algorithm ed25519 -out made.pem");
        Tool.run(dir, "openssl pkcs8 -topk8 -in made.pem -out key.pem -passout file:pass " + protection);
        assertThat(cli().env("LEDGER_PASSPHRASE", "sésame")
                        .ok("key show --pem key.pem")
                        .out())
                .isEqualTo(Tool.run(dir, "openssl pkey -pubout -in made.pem"));
        if (!protection.startsWith("-nocrypt")) {
            assertThat(cli().env("LEDGER_PASSPHRASE", "hunter2")
                            .fails(2, "LEDGER_PASSPHRASE is wrong", "key show key.pem")
                            .text())
                    .doesNotContain("hunter2");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "aes256-ctr", "aes256-gcm@openssh.com", "chacha20-poly1305@openssh.com"})
    void readsWhatSshKeygenWrites(String cipher) throws Exception {
        String keygen = "ssh-keygen -q -t ed25519 -a 2 -f id" + (cipher.isEmpty() ? "" : " -Z " + cipher);
        Tool.run(dir, keygen, "-N", cipher.isEmpty() ? "" : "open sesame");
        byte[] blob = Base64.getDecoder()
                .decode(Files.readString(dir.resolve("id.pub")).split(" ", -1)[1]);
        String expected = Hash.sha256(Arrays.copyOfRange(blob, blob.length - 32, blob.length))
                .hex();
        assertThat(fingerprint(cli().ok("key show --json id.pub"))).isEqualTo(expected);
        Files.move(dir.resolve("id.pub"), dir.resolve("master.pub"));
        assertThat(fingerprint(cli().ok("key show --json id"))).isEqualTo(expected);
        String claim = "key claim id --author 1 --master master.pub --output c";
        cli().env("LEDGER_PASSPHRASE", "open sesame").ok(claim);
        assertThat(ClaimFile.read(dir.resolve("c"))
                        .claim()
                        .publicKey()
                        .fingerprint()
                        .hex())
                .isEqualTo(expected);
        if (!cipher.isEmpty()) {
            cli().env("LEDGER_PASSPHRASE", "wrong").fails(2, "is wrong", claim);
            cli().fails(2, "set LEDGER_PASSPHRASE", "key import id");
        }
    }

    @Test
    void refusesOtherAlgorithmsByName() throws Exception {
        assumeOpenSsl();
        Tool.run(dir, "openssl genpkey -algorithm x25519 -out x.pem");
        cli().fails(2, "is not Ed25519", "key import x.pem");
        Tool.run(dir, "openssl pkcs8 -topk8 -in x.pem -out old.pem -passout pass:x -v1 PBE-SHA1-3DES");
        cli().fails(2, "convert it with openssl", "key import old.pem");
        Tool.run(dir, "ssh-keygen -q -t ecdsa -f ec -N", "");
        cli().fails(2, "is not ssh-ed25519", "key import ec");
        cli().fails(2, "is not ssh-ed25519", "key import ec.pub");
    }
}
