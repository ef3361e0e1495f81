package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.SoftwareTpm;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestEnclave;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tier T3 through the commands. What makes evidence hold is tested beside each kind. */
class HardwarePackTest extends PackScene {
    private static final String ATTESTED = " --author acme --hardware-policy hardware.json";

    private final TestEnclave enclave = new TestEnclave();

    /** Signs through the library, so that the evidence needs no other program. */
    private void signInEnclave(String pack) {
        byte[] content = pack.getBytes(UTF_8);
        write(pack + "/data.txt", content);
        VerifiedManifest manifest = ManifestBuilder.forFiles(
                        pack, clock.instant(), List.of(new PackFile("data.txt", Hash.sha256(content), content.length)))
                .hardware(
                        challenge -> enclave.attest(challenge, clock.instant()).compact())
                .sign("ci", TestAuthor.key("k1"));
        write(pack + "/pack_manifest.json", manifest.bytes());
    }

    @Test
    void aPackThatATpmAttestedIsT3AndNoOtherIs() throws Exception {
        clock.set(Instant.now().plusSeconds(600));
        try (SoftwareTpm tpm = SoftwareTpm.start(dir)) {
            tpm.writePolicy(dir.resolve("hardware.json"));
            anchored("dist", "k1", "--attest-with", tpm.attester().toString());
            JsonObject verdict = verified("dist --require-tier T3" + ATTESTED);
            assertThat(verdict.string("tier")).isEqualTo("T3");
            assertThat(verdict.object("hardware").string("type")).isEqualTo("tpm2");

            Json quote = Json.parse(read("dist/pack_manifest.json")).asObject().object("hardware");
            Path replay = write("replay", "#!/bin/sh\ncat '" + write("quote.json", quote.compact()) + "'\n");
            assertThat(replay.toFile().setExecutable(true)).isTrue();
            anchored("other", "k1", "--attest-with", replay.toString());
            assertThat(rejected("bad_attestation", "other" + ATTESTED)).contains("challenge");

            tpm.measure(7, "another kernel");
            anchored("changed", "k1", "--attest-with", tpm.attester().toString());
            assertThat(rejected("bad_attestation", "changed" + ATTESTED)).contains("PCR 7");
        }
    }

    @Test
    void evidenceCountsOnlyWithAPolicyANamedSignerAndAnAnchor() throws IOException {
        enclave.writePolicy(dir.resolve("hardware.json"));
        signInEnclave("dist");
        assertThat(rejected("bad_attestation", "dist --allow-unanchored" + ATTESTED))
                .contains("reaches T2");
        undecided("log_unreachable", "dist --allow-unanchored --offline" + ATTESTED);
        cli.ok("anchor dist");
        assertThat(rejected("bad_attestation", "dist --any-signer --hardware-policy hardware.json"))
                .contains("reaches T2");

        assertThat(verified("dist" + ATTESTED).string("tier")).isEqualTo("T3");
        JsonObject unasked = verified("dist --author acme");
        assertThat(unasked.string("tier")).isEqualTo("T2");
        assertThat(warnings(unasked)).contains("hardware evidence, which was not checked");
        rejected("tier_too_low", "dist --author acme --require-tier T3");
        assertThat(cli.ok("explain dist" + ATTESTED).out())
                .containsSubsequence(
                        "answered a challenge",
                        "It does not prove",
                        "That the signing key is kept in",
                        "ever saw",
                        "sound");

        new TestEnclave().writePolicy(dir.resolve("hardware.json"));
        assertThat(rejected("bad_attestation", "dist" + ATTESTED)).contains("root");
    }

    @Test
    void theChallengeBindsTheAttestationAndTheSigner() {
        signInEnclave("dist");
        byte[] file = read("dist/pack_manifest.json").getBytes(UTF_8);
        JsonObject manifest = Json.parse(file).asObject();
        String challenged =
                "ledger-witness/hardware/v1\n{\"attestation_sha256\":\"%s\",\"signer_pubkey_sha256\":\"%s\"}"
                        .formatted(manifest.string("attestation_sha256"), TestAuthor.fingerprint("k1"));
        assertThat(VerifiedManifest.verify(file).hardwareChallenge())
                .isEqualTo(Hash.sha256(challenged.getBytes(UTF_8)));
    }

    @Test
    void signingAgainDropsTheEvidence() throws IOException {
        enclave.writePolicy(dir.resolve("hardware.json"));
        signInEnclave("dist");
        assertThat(cli.ok("resign dist --anchor --key " + keyFile("k1")).err()).contains("not carried over");
        assertThat(rejected("bad_attestation", "dist" + ATTESTED)).contains("no hardware evidence");
    }
}
