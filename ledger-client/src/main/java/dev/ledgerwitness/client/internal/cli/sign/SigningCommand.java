package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.Differences;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.sign.Anchoring;
import dev.ledgerwitness.client.internal.sign.Attester;
import dev.ledgerwitness.client.internal.sign.SignedPack;
import dev.ledgerwitness.client.internal.sign.SignerLookup;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code sign} and {@code resign} share: who signs, the attestation's options, and saving the result. */
abstract class SigningCommand extends JsonCommand {

    @Mixin
    SignatoryOptions who = new SignatoryOptions();

    @Option(
            names = "--author",
            paramLabel = "ID|NAME",
            order = 2,
            description = "State the key's author: its number, or its name in the log.")
    @Nullable
    String author;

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

    @Option(
            names = "--attest-with",
            paramLabel = "COMMAND",
            order = 12,
            description = "Embed the hardware evidence that this program prints for the pack's challenge.")
    Optional<String> attester = Optional.empty();

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    private final Set<String> warned = new HashSet<>();
    private Optional<AuthorId> authorId = Optional.empty();
    private Optional<RegistryFile> trusted = Optional.empty();
    private Optional<LogClient> log = Optional.empty();
    private @Nullable Signatory signatory;

    /** Signs what was given, by {@link #sign} and {@link #finish}, and returns an {@link ExitCode}. */
    abstract int signAll();

    /** Whatever the options get wrong comes to light before any file is hashed. */
    @Override
    protected final int run() {
        who.requireConsistent(author != null);
        if (who.keyless && registry.isPresent()) {
            throw usage("--registry does not go with --keyless, since a registry file holds only keys");
        }
        try {
            if (anchor) {
                log();
            }
            authorId = Optional.ofNullable(author).map(this::authorId);
            trusted = registry.map(RegistryFile::read);
            signatory = who.resolve(context(), authorId, this::log);
            return signAll();
        } finally {
            log.ifPresent(LogClient::close);
        }
    }

    private AuthorId authorId(String idOrName) {
        if (idOrName.matches("[0-9]+")) {
            try {
                return AuthorId.parse(idOrName);
            } catch (FormatException e) {
                throw usage("--author: " + e.getMessage());
            }
        } else if (policyOption.in(context()).policy().isEmpty()) {
            throw usage("--author " + Text.quote(idOrName)
                    + " is a name, which only a log can look up; give the author's" + " number, or run ledger init");
        }
        return SignerLookup.authorNamed(idOrName, log());
    }

    private LogClient log() {
        if (log.isEmpty()) {
            log = Optional.of(policyOption.in(context()).requireLog());
        }
        return log.get();
    }

    private Signatory signatory() {
        return Objects.requireNonNull(signatory);
    }

    /** Completes a manifest and signs it, in memory. */
    final VerifiedManifest sign(ManifestBuilder builder) {
        attester.ifPresent(command -> builder.hardware(
                challenge -> Attester.run(command, challenge, console()::note).compact()));
        VerifiedManifest manifest = signatory().sign(completed(builder), signerId());
        trusted.ifPresent(file -> file.requireAccepts(manifest.anchor()));
        return manifest;
    }

    /** Fails if such a manifest is too large. A throwaway key signs it: the user's signs only what is meant. */
    final void rehearse(ManifestBuilder builder) {
        completed(builder).sign(signerId(), SigningKey.generate(new SecureRandom()));
    }

    private ManifestBuilder completed(ManifestBuilder builder) {
        authorId.ifPresent(builder::author);
        if (version != null) {
            builder.version(version);
        }
        return builder.identity(identity);
    }

    private String signerId() {
        return Objects.requireNonNullElse(signerId, signatory().id());
    }

    /** Saves the pack, anchored if that was asked for, and says so. {@code verb} opens the message. */
    final void finish(SignedPack pack, String verb, List<String> leftOut) {
        PackLocation location = pack.location();
        List<Path> secrets = signatory() instanceof Signatory.Key held ? held.privateFiles() : List.of();
        secrets.stream()
                .filter(location::holds)
                .findFirst()
                .ifPresent(file -> console()
                        .warn("the pack holds your private key " + file
                                + "; move it out, and sign again before you hand the pack to anyone"));
        boolean hadProof = Files.exists(location.proof());
        Optional<LogWriter.Logged> logged = save(pack);
        if (json) {
            console()
                    .json(toJson(pack)
                            .put("left_out", Json.array(leftOut, Json::of))
                            .putJson("anchor", logged, entry -> AnchorCommand.toJson(location, entry)));
        } else {
            console()
                    .line(verb + " " + location.content() + " (" + summary(pack.manifest()) + ") "
                            + signatory().inWords(pack.manifest()) + ". Its manifest is " + location.manifest() + ".");
            logged.ifPresent(entry -> console().line(AnchorCommand.inWords(location, entry)));
        }
        if (!leftOut.isEmpty()) {
            console().note("Left out, as the manifest records: " + Differences.names(leftOut) + ".");
        }
        doubt(pack.manifest().anchor()).filter(warned::add).ifPresent(console()::warn);
        if (hadProof && logged.isEmpty()) {
            console()
                    .note("The old manifest's proof was removed. Next: ledger anchor "
                            + Console.shellWord(location.content()));
        }
    }

    private Optional<LogWriter.Logged> save(SignedPack pack) {
        if (!anchor) {
            pack.save();
            return Optional.empty();
        }
        return Optional.of(Anchoring.anchorAndSave(pack, log()));
    }

    private Optional<String> doubt(Anchor pack) {
        String id = signatory().id();
        if (trusted.isPresent() && !anchor) {
            return Optional.empty();
        }
        return logIfAny()
                .flatMap(known -> SignerLookup.doubt(pack, id, known, anchor))
                // With no replica to ask, there is the name that registry pin gives to the master keys that it makes.
                .or(() -> Optional.of(id)
                        .filter(name -> name.matches("[0-9]+-master"))
                        .map(SignerLookup::masterKey));
    }

    /** Signing needs no log, so one that cannot be opened is as good as none. */
    private Optional<LogClient> logIfAny() {
        try {
            return Optional.of(log());
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    private static String summary(VerifiedManifest manifest) {
        int links = manifest.links().size();
        return Console.count(manifest.files().size() - links, "file", "files")
                + (links > 0 ? ", " + Console.count(links, "link", "links") : "")
                + manifest.anchor()
                        .version()
                        .map(stated -> ", version " + stated)
                        .orElse("");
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
                .put("fingerprint", facts.signerKey().hex())
                .putJson("identity", pack.manifest().certificate(), Identities::toJson);
    }
}
