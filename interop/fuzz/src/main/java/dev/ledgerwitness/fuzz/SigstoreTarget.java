package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Sigstore bundles, trusted roots and identities' descriptors. Each input is tried as all three. */
final class SigstoreTarget implements Target {
    private static final Hash SIGNED = Hash.sha256("a program".getBytes(UTF_8));
    private static final String SIGNER = "https://github.com/acme/app/.github/workflows/release.yml@refs/tags/v2";

    private final Scratch scratch = new Scratch();
    private final SigstoreTrust trust =
            SigstoreTrust.read(Fixtures.load().root().resolve("sigstore/trusted_root.json"));

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        Identity identity =
                Identity.of(new AuthorId(1), "https://a.example", "a@*", Map.of(FulcioExtensions.OWNER_ID, "1"));
        return Fixtures.both(
                Stream.of("signature.json", "attestation.json", "trusted_root.json")
                        .map(name -> fixtures.file("sigstore/" + name))
                        .toList(),
                Fixtures.texts(identity.toString()));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> trust.verifyFile(input, "file", () -> SIGNED))
                .ifPresent(bundle ->
                        Checks.requireEqual(SIGNER, bundle.certificate().subject(), "the signer"));
        Checks.require(
                !Checks.passes(() -> trust.verifyFile(input, "file", () -> Hash.sha256())),
                "a file that nobody signed");
        Checks.accepted(() -> SigstoreTrust.dangerouslyBelieveAnyCertificate().verify(input, SIGNED))
                .ifPresent(certificate -> Checks.requirePrintable(Identities.describe(certificate)));
        Checks.passes(() -> SigstoreTrust.read(scratch.write("root.json", input)));
        Checks.accepted(() -> Identity.fromBytes(input)).ifPresent(identity -> {
            Checks.requireEqual(Hash.sha256(input), identity.fingerprint(), "the fingerprint");
            Checks.requireEqual(
                    identity,
                    Identity.of(identity.author(), identity.issuer(), identity.subject(), identity.extensions()),
                    "the identity from its parts");
            Checks.requirePrintable(Identities.describe(identity));
        });
    }
}
