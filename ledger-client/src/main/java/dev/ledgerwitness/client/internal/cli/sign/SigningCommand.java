package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.cli.log.ConfiguredLog;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.sign.Anchoring;
import dev.ledgerwitness.client.internal.sign.SignedPack;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code sign} and {@code resign} share: the key, the attestation's options, and saving the result. */
abstract class SigningCommand extends JsonCommand {
    @Parameters(paramLabel = "PATH", description = "A folder or a file.")
    Path path;

    @Option(
            names = "--key",
            required = true,
            paramLabel = "KEY",
            order = 1,
            description = "A key's id, a key file, env:NAME, pkcs11:URI or ssh-agent:FINGERPRINT.")
    String key;

    @Option(names = "--author", paramLabel = "ID", order = 2, description = "State the number of the key's author.")
    @Nullable
    AuthorId author;

    @Option(
            names = "--version",
            paramLabel = "V",
            order = 3,
            description = "State the pack's version, a whole number. It needs an author.")
    @Nullable
    Version version;

    @Option(
            names = "--signer-id",
            paramLabel = "NAME",
            order = 5,
            description = "The signer's public label (default: the key's id).")
    @Nullable
    String signerId;

    @Option(
            names = "--identity",
            paramLabel = "K=V",
            order = 6,
            description = "Add a claim to signer_identity, such as org=acme. Repeat it for more.")
    Map<String, String> identity = new LinkedHashMap<>();

    @Option(names = "--anchor", order = 7, description = "Log it too. If the log refuses, nothing is written.")
    boolean anchor;

    @Option(
            names = "--registry",
            paramLabel = "FILE",
            order = 8,
            description = "Write nothing unless this trusted registry file accepts the key and version.")
    Optional<Path> registry = Optional.empty();

    /** Completes the manifest, signs it and saves it. {@code verb} opens the message. */
    final int finish(PackLocation location, ManifestBuilder builder, String verb) {
        KeyStore keys = KeyStore.of(context());
        var signer = keys.signingKey(key);
        if (author != null) {
            builder.author(author);
        }
        if (version != null) {
            builder.version(version);
        }
        VerifiedManifest manifest =
                builder.identity(identity).sign(Objects.requireNonNullElse(signerId, signer.id()), signer.key());
        registry.map(RegistryFile::read).ifPresent(file -> file.requireAccepts(manifest.anchor()));
        SignedPack pack = new SignedPack(location, manifest);
        keys.privateFiles(key).stream()
                .filter(location::holds)
                .findFirst()
                .ifPresent(file -> console()
                        .warn("the pack holds your private key " + file
                                + "; move it out, and sign again before you hand the pack to anyone"));
        boolean hadProof = Files.exists(location.proof());
        Optional<LogWriter.Logged> logged = save(pack);
        if (json) {
            console().json(toJson(pack).putJson("anchor", logged, entry -> AnchorCommand.toJson(location, entry)));
        } else {
            console()
                    .line(verb + " " + location.content() + " ("
                            + Console.count(manifest.files().size(), "file", "files")
                            + manifest.anchor()
                                    .version()
                                    .map(stated -> ", version " + stated)
                                    .orElse("") + ") with the key "
                            + signer.id() + ". Its manifest is " + location.manifest() + ".");
            logged.ifPresent(entry -> console().line(AnchorCommand.inWords(location, entry)));
        }
        if (hadProof && logged.isEmpty()) {
            console()
                    .note("The old manifest's proof was removed. Next: ledger anchor "
                            + Console.shellWord(location.content()));
        }
        return ExitCode.OK;
    }

    private Optional<LogWriter.Logged> save(SignedPack pack) {
        if (!anchor) {
            pack.save();
            return Optional.empty();
        }
        try (LogClient log = ConfiguredLog.of(context()).requireLog()) {
            return Optional.of(Anchoring.anchorAndSave(pack, log));
        }
    }

    private static JsonObject toJson(SignedPack pack) {
        Anchor facts = pack.manifest().anchor();
        return new JsonObject()
                .put("path", pack.location().content().toString())
                .put("manifest_file", pack.location().manifest().toString())
                .put("manifest_sha256", facts.manifest().hex())
                .put("pack_id", facts.packId())
                .put("files", pack.manifest().files().size())
                .put("signer_id", facts.signerId())
                .put("fingerprint", facts.signerKey().hex());
    }
}
