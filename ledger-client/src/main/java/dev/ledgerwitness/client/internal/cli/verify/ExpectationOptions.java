package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.cli.log.TrustedRootOption;
import dev.ledgerwitness.client.internal.verify.pack.ExpectedIdentity;
import dev.ledgerwitness.client.internal.verify.pack.PackExpectation;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code verify} and {@code explain} share. */
final class ExpectationOptions {
    @Option(names = "--author", paramLabel = "ID|NAME", order = 1, description = "The key must be this author's.")
    @Nullable
    String author;

    @Option(
            names = "--master",
            paramLabel = "HEX",
            order = 2,
            description = "The key must be under the master key with this fingerprint.")
    @Nullable
    Hash master;

    @Option(
            names = "--fingerprint",
            paramLabel = "HEX",
            order = 3,
            description = "The key must be this one. Repeat it to allow several.")
    List<Hash> fingerprints = new ArrayList<>();

    @Option(
            names = "--certificate-identity",
            paramLabel = "SUBJECT",
            order = 20,
            description = "The signer must have a Sigstore certificate for this URL or email address.")
    Optional<String> subject = Optional.empty();

    @Option(
            names = "--certificate-oidc-issuer",
            paramLabel = "URL",
            order = 21,
            description = "The login that must have vouched for that identity.")
    Optional<String> issuer = Optional.empty();

    @Option(
            names = "--hardware-policy",
            paramLabel = "FILE",
            order = 24,
            description = "The pack's hardware evidence must meet this policy, which gives tier T3.")
    Optional<Path> hardwarePolicy = Optional.empty();

    @Mixin
    TrustedRootOption trustedRoot = new TrustedRootOption();

    @Option(
            names = "--lock",
            paramLabel = "FILE",
            order = 4,
            description = "The key must be allowed by this assay.lock.")
    @Nullable
    Path lock;

    @Option(
            names = "--registry",
            paramLabel = "FILE",
            order = 5,
            description = "The key must be good by this trusted registry file.")
    @Nullable
    Path registry;

    @Option(
            names = "--keys",
            paramLabel = "DIR",
            order = 6,
            description = "The key must be DIR/<signer_id>.pub; tier T1 if that is committed in git.")
    @Nullable
    Path keys;

    @Option(names = "--any-signer", order = 7, description = "Accept a pack from anyone.")
    boolean anySigner;

    @Option(
            names = "--version",
            paramLabel = "V",
            order = 8,
            description = "The pack's version: it must match, or is assumed if the pack states none.")
    @Nullable
    Version version;

    @Option(
            names = "--require-tier",
            paramLabel = "T",
            order = 9,
            description = "Reject below this tier: T0, T1, T2 or T3.")
    @Nullable
    Tier tier;

    @Option(
            names = "--require-claim-pass",
            order = 10,
            description = "Reject unless an Assay pack's claim_check is PASS.")
    boolean claimPass;

    @Option(
            names = "--allow-unanchored",
            order = 11,
            description = "If the pack has no anchor, judge its key as of now.")
    boolean allowUnanchored;

    @Option(
            names = "--proof",
            paramLabel = "FILE",
            order = 12,
            description = "Use this proof file instead of the pack's own.")
    @Nullable
    Path proof;

    PackExpectation expectation(Duration maxStaleness, CommandContext context) {
        if (subject.isPresent() != issuer.isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "--certificate-identity and --certificate-oidc-issuer go together, since any login can vouch for any name");
        }
        return new PackExpectation(
                Optional.ofNullable(author).map(Text::trim),
                Optional.ofNullable(master),
                Set.copyOf(fingerprints),
                subject.map(named -> new ExpectedIdentity(Text.trim(named), Text.trim(issuer.orElseThrow()))),
                Optional.ofNullable(lock),
                Optional.ofNullable(registry),
                Optional.ofNullable(keys),
                anySigner,
                Optional.ofNullable(version),
                Optional.ofNullable(tier),
                claimPass,
                allowUnanchored,
                maxStaleness,
                Optional.ofNullable(proof),
                trustedRoot.in(context),
                hardwarePolicy);
    }
}
