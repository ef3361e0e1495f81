package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name files of the Open Agent Trust Registry. */
final class IssuerFileOptions {
    @Option(
            names = "--registry",
            paramLabel = "FILE",
            description = "An issuer file, a signed manifest.json, or a folder whose manifest.json, revocations.json"
                    + " and root-keys.json you trust.")
    @Nullable
    Path registry;

    @Option(
            names = "--root-keys",
            paramLabel = "FILE",
            description = "The root-keys.json that a manifest is checked by.")
    @Nullable
    Path rootKeys;

    @Option(
            names = "--revocations",
            paramLabel = "FILE",
            description = "The manifest's revocation list (default: revocations.json beside it).")
    @Nullable
    Path revocations;

    /** Root keys are never picked up from beside a manifest: whoever forged the one would supply the other. */
    Optional<IssuerRegistry> read() {
        if (registry == null) {
            if (rootKeys != null || revocations != null) {
                throw new LedgerException(
                        Code.BAD_USAGE, "--root-keys and --revocations need --registry, with a manifest");
            }
            return Optional.empty();
        }
        if (Files.isDirectory(registry)) {
            return signed(
                    registry.resolve("manifest.json"),
                    Objects.requireNonNullElse(rootKeys, registry.resolve("root-keys.json")));
        } else if (rootKeys != null) {
            return signed(registry, rootKeys);
        } else if (revocations != null) {
            throw new LedgerException(Code.BAD_USAGE, "--revocations needs --root-keys, to check its signature");
        }
        return Optional.of(IssuerRegistry.readIssuer(registry));
    }

    private Optional<IssuerRegistry> signed(Path manifest, Path roots) {
        Path list = Objects.requireNonNullElse(revocations, manifest.resolveSibling("revocations.json"));
        return Optional.of(IssuerRegistry.readSigned(manifest, list, roots));
    }

    Optional<String> warning() {
        return registry != null && rootKeys == null && Files.isDirectory(registry)
                ? Optional.of("the root keys came from the same folder as the manifest; if that is a download,"
                        + " name your own copy with --root-keys")
                : Optional.empty();
    }
}
