package dev.ledgerwitness.client;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.pack.PackInput;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.verify.pack.ExpectedIdentity;
import dev.ledgerwitness.client.internal.verify.pack.PackExpectation;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whom a verifier expects, and what else it requires. An intact pack with no signer named is undecided.
 * Immutable: each method returns a copy, and everything named must hold.
 */
public final class VerifyOptions {
    private Optional<String> author = Optional.empty();
    private Optional<Hash> master = Optional.empty();
    private Set<Hash> fingerprints = Set.of();
    private Optional<Path> lock = Optional.empty();
    private Optional<Path> registry = Optional.empty();
    private Optional<Path> keys = Optional.empty();
    private boolean anySigner;
    private Optional<Version> version = Optional.empty();
    private Optional<Tier> tier = Optional.empty();
    private boolean claimPass;
    private boolean unanchored;
    private Optional<Path> proof = Optional.empty();
    private Optional<Path> manifest = Optional.empty();
    private boolean followLinks;
    private Optional<ExpectedIdentity> identity = Optional.empty();
    private Optional<Path> trustedRoot = Optional.empty();
    private Optional<Path> bundle = Optional.empty();
    private Optional<Path> hardwarePolicy = Optional.empty();

    private VerifyOptions() {}

    /** Names nobody yet. */
    public static VerifyOptions create() {
        return new VerifyOptions();
    }

    /** The key must be this author's. An id or a name trusts the operator's admission of pins. */
    public VerifyOptions author(String idOrName) {
        return with(copy -> copy.author = Optional.of(idOrName));
    }

    /** The key's author must have, or have had, the master key with this fingerprint. That rests on nobody's word. */
    public VerifyOptions master(Hash fingerprint) {
        return with(copy -> copy.master = Optional.of(fingerprint));
    }

    /** Adds to the keys of which the signer's must be one. */
    public VerifyOptions fingerprint(Hash fingerprint) {
        return with(copy -> copy.fingerprints =
                Stream.concat(fingerprints.stream(), Stream.of(fingerprint)).collect(Collectors.toUnmodifiableSet()));
    }

    /** The signer must have a Sigstore certificate for exactly this subject, from exactly this OpenID Connect issuer. */
    public VerifyOptions certificateIdentity(String subject, String oidcIssuer) {
        return with(copy -> copy.identity = Optional.of(new ExpectedIdentity(subject, oidcIssuer)));
    }

    /** Sigstore's {@code trusted_root.json}, read at each verification that meets a bundle. Without it that is undecided. */
    public VerifyOptions trustedRoot(Path file) {
        return with(copy -> copy.trustedRoot = Optional.of(file));
    }

    /** The pack's hardware evidence must meet this policy, read at each verification. That gives {@link Tier#T3}. */
    public VerifyOptions hardwarePolicy(Path file) {
        return with(copy -> copy.hardwarePolicy = Optional.of(file));
    }

    /** An {@code assay.lock}, read at each verification. */
    public VerifyOptions lock(Path file) {
        return with(copy -> copy.lock = Optional.of(file));
    }

    /** A trusted registry file, read at each verification. */
    public VerifyOptions registry(Path file) {
        return with(copy -> copy.registry = Optional.of(file));
    }

    /** The key must be {@code <signer_id>.pub} in this folder. Each verification runs git to see if it is committed. */
    public VerifyOptions keys(Path folder) {
        return with(copy -> copy.keys = Optional.of(folder));
    }

    /** Accepts a pack from anyone at all, if no signer is named. */
    public VerifyOptions dangerouslyAcceptAnySigner() {
        return with(copy -> copy.anySigner = true);
    }

    /** Must equal the version that the pack states, and supplies one where it states none. */
    public VerifyOptions version(Version expected) {
        return with(copy -> copy.version = Optional.of(expected));
    }

    public VerifyOptions requireTier(Tier lowest) {
        return with(copy -> copy.tier = Optional.of(lowest));
    }

    /** An Assay pack's own {@code claim_check} must be {@code PASS}. */
    public VerifyOptions requireClaimPass() {
        return with(copy -> copy.claimPass = true);
    }

    /** A pack with no anchor has its key judged as of now. */
    public VerifyOptions allowUnanchored() {
        return with(copy -> copy.unanchored = true);
    }

    /** Uses this proof file instead of the one kept with the pack. */
    public VerifyOptions proof(Path file) {
        return with(copy -> copy.proof = Optional.of(file));
    }

    /** Checks one file against this manifest, which may be that of a whole folder. */
    public VerifyOptions manifest(Path file) {
        return with(copy -> copy.manifest = Optional.of(file));
    }

    /** Checks one file against this Sigstore bundle, and not against a manifest. */
    public VerifyOptions bundle(Path file) {
        return with(copy -> copy.bundle = Optional.of(file));
    }

    /** Lets a folder's links lead out of it, as those into a model hub's cache do. */
    public VerifyOptions followLinks() {
        return with(copy -> copy.followLinks = true);
    }

    PackInput input(Path pack) {
        return new PackInput(pack, manifest, bundle, followLinks, HashProgress.NONE);
    }

    private VerifyOptions with(Consumer<VerifyOptions> change) {
        VerifyOptions copy = new VerifyOptions();
        copy.author = author;
        copy.master = master;
        copy.fingerprints = fingerprints;
        copy.lock = lock;
        copy.registry = registry;
        copy.keys = keys;
        copy.anySigner = anySigner;
        copy.version = version;
        copy.tier = tier;
        copy.claimPass = claimPass;
        copy.unanchored = unanchored;
        copy.proof = proof;
        copy.manifest = manifest;
        copy.followLinks = followLinks;
        copy.identity = identity;
        copy.trustedRoot = trustedRoot;
        copy.bundle = bundle;
        copy.hardwarePolicy = hardwarePolicy;
        change.accept(copy);
        return copy;
    }

    PackExpectation expectation(Duration maxStaleness) {
        return new PackExpectation(
                author,
                master,
                fingerprints,
                identity,
                lock,
                registry,
                keys,
                anySigner,
                version,
                tier,
                claimPass,
                unanchored,
                maxStaleness,
                proof,
                new SigstoreTrust(trustedRoot),
                hardwarePolicy);
    }
}
