package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryExport;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.client.internal.thirdparty.assay.AssayLock;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import java.util.List;
import java.util.Optional;

/** Trusted registries and lock files. */
final class RegistryTarget implements Target {
    private final Scratch scratch = new Scratch();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        PublicKey key = Fixtures.key("fuzz").publicKey();
        return Fixtures.texts(
                """
                {"version":1,"authors":[{"author_id":7,"master_key":"%s","note":[1.5],"epochs":[
                {"epoch":0,"public_key":"%s","active_from_version":1,"status":"revoked"},
                {"epoch":1,"public_key":"%s","active_from_version":9}],
                "revocations":[{"epoch":0,"reason":"Compromised","effective_from_version":5}]}]}""".formatted(
                                Fixtures.key("master").publicKey().base64(),
                                key.base64(),
                                Fixtures.key("next").publicKey().base64()),
                RegistryFile.empty().text(),
                "{\"signer_policy\":{\"mode\":\"any\"}}",
                "{\"signer_policy\":{\"mode\":\"allowlist\",\"allowed_fingerprints\":[\""
                        + key.fingerprint().hex() + "\"]}}");
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> AssayLock.read(scratch.write("assay.lock", input)))
                .ifPresent(lock -> Checks.requireEqual(
                        Json.parse(input)
                                .asObject()
                                .object("signer_policy")
                                .string("mode")
                                .equals("any"),
                        lock.allowed().isEmpty(),
                        "whether the lock allows anyone"));
        Checks.accepted(() -> RegistryFile.parse(input)).ifPresent(RegistryTarget::check);
    }

    private static void check(RegistryFile file) {
        Checks.requireEqual(
                file.authors(), RegistryFile.parse(file.text().getBytes(UTF_8)).authors(), "the file written out");
        Checks.accepted(() -> RegistryExport.trusted(file.authors()))
                .ifPresent(export -> export.warnings().forEach(Checks::requirePrintable));
        for (Author author : file.authors()) {
            Checks.requireEqual(
                    file.authors(), file.with(author).authors(), "the file after an edit that changes nothing");
            for (Epoch epoch : author.epochs()) {
                Checks.passes(() -> RegistryFile.judge(author, epoch.fingerprint(), Optional.empty()));
                Version first = epoch.window().from();
                Checks.accepted(() -> RegistryFile.judge(author, epoch.fingerprint(), Optional.of(first)))
                        .ifPresent(good ->
                                Checks.require(good.epoch().window().contains(first), "good outside its window"));
            }
        }
    }
}
