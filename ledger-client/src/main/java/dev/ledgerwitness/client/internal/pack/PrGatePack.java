package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * A pack of Assay's PR Gate. A Sigstore bundle signs its report, the report has the digest of its manifest as that is on
 * disk, and the manifest lists its files.
 *
 * @param pack the folder {@code proof-pack}
 * @param beside the folder that holds {@code signed-report}
 * @param whole whether the verifier gave that outer folder, and so may take all of it for checked
 */
record PrGatePack(Path pack, Path beside, boolean whole) implements BundledContent {
    private static final String PACK = "proof-pack";
    private static final String MANIFEST = PackLayout.FOLDER.manifest();
    private static final String REPORT = "signed-report/verify_report.json";
    private static final String BUNDLE = "signed-report/verify_report.sigstore.json";
    private static final String REPORT_SCHEMA = "assay.pr_gate.verify_report.v0.1";
    private static final String MANIFEST_SCHEMA = "assay.pr_gate.pack_manifest.v0.1";
    private static final String DIGEST_PREFIX = "sha256:";

    private record Report(Hash manifest, String packId, String decision, Optional<String> claim) {}

    static Optional<PrGatePack> find(PackLocation folder) {
        Path given = folder.content();
        if (!folder.isSigned()) {
            return Optional.of(new PrGatePack(given.resolve(PACK), given, true))
                    .filter(found -> Files.exists(given.resolve(BUNDLE)) && Files.isDirectory(found.pack()));
        }
        Path parent = given.resolve("..");
        return Optional.of(new PrGatePack(given, parent, false))
                .filter(found -> Files.exists(parent.resolve(BUNDLE)) && !carriesASignature(folder));
    }

    /** Any other pack may lie beside a report too. One that cannot be read is left to the check that says why. */
    private static boolean carriesASignature(PackLocation folder) {
        try {
            return Json.parse(folder.tree().file(MANIFEST).upTo(VerifiedManifest.MAX_BYTES))
                    .asObject()
                    .has("signature");
        } catch (LedgerException e) {
            return true;
        }
    }

    @Override
    public Intact check(SigstoreTrust trust, HashProgress progress) {
        FolderTree outer = FolderTree.confined(beside);
        byte[] reportFile = read(outer, REPORT, VerifiedManifest.MAX_BYTES);
        VerifiedBundle bundle = in(
                BUNDLE,
                () -> BundledFile.verify(
                        trust,
                        read(outer, BUNDLE, SigstoreTrust.MAX_BUNDLE_BYTES),
                        REPORT,
                        outer.file(REPORT),
                        () -> Hash.sha256(reportFile)));
        Report report = in(REPORT, () -> report(document(reportFile, REPORT_SCHEMA)));

        PackTree tree = whole ? outer : FolderTree.confined(pack);
        String prefix = whole ? PACK + "/" : "";
        byte[] manifestFile = read(tree, prefix + MANIFEST, VerifiedManifest.MAX_BYTES);
        if (!Hash.sha256(manifestFile).equals(report.manifest())) {
            String path = prefix + MANIFEST;
            throw Differences.inLineEnds(path, tree.file(path), report.manifest()::equals)
                    .orElseGet(() -> PackLocation.tampered(
                            Text.quote(path) + " is not the manifest that the signed report names"));
        }
        List<PackFile> files =
                in(MANIFEST, () -> document(manifestFile, MANIFEST_SCHEMA).list("files", file -> file(file, prefix)));
        requireEachOnce(files);
        compare(tree, files, progress);

        Set<String> checked = new HashSet<>(whole ? List.of(prefix + MANIFEST, REPORT, BUNDLE) : List.of(MANIFEST));
        files.forEach(file -> checked.add(file.path()));
        List<String> unchecked = tree.list(new Exclusions(List.of()), folder -> true).stream()
                .filter(item -> !item.legible() || !checked.contains(item.path()))
                .map(PackTree.Item::path)
                .toList();
        return new Intact(
                bundle,
                files.size() + " files match the signed report of PR Gate pack " + Text.quote(report.packId()),
                Optional.of(report.packId()),
                report.claim(),
                unchecked,
                warnings(report, unchecked));
    }

    private static void requireEachOnce(List<PackFile> files) {
        Set<String> paths = new HashSet<>();
        for (PackFile file : files) {
            if (!paths.add(file.path())) {
                throw new FormatException(MANIFEST + ": files: " + Text.quote(file.path()) + " is listed twice");
            }
        }
    }

    private static void compare(PackTree tree, List<PackFile> files, HashProgress progress) {
        Differences differences = new Differences();
        for (PackFile signed : files) {
            differences.attempt(() -> tree.file(signed.path())).ifPresent(content -> {
                if (content.size() == signed.bytes()) {
                    Hashing.onEveryCore(List.of(content), progress);
                }
                differences.compare(signed.path(), content, signed);
            });
        }
        differences.requireNone();
    }

    private static List<String> warnings(Report report, List<String> unchecked) {
        List<String> warnings = new ArrayList<>();
        if (!unchecked.isEmpty()) {
            warnings.add(Differences.notListed(unchecked));
        }
        if (!report.decision().equals("PASS")) {
            warnings.add("the report's own decision is " + Text.quote(report.decision()) + ", not PASS");
        }
        return warnings;
    }

    private static byte[] read(PackTree tree, String path, int limit) {
        byte[] bytes = tree.file(path).upTo(limit);
        if (bytes.length > limit) {
            throw FormatException.tooLarge(path, limit);
        }
        return bytes;
    }

    private static <T> T in(String place, Supplier<T> reading) {
        try {
            return reading.get();
        } catch (FormatException e) {
            throw e.at(place);
        }
    }

    private static JsonObject document(byte[] file, String schema) {
        JsonObject json = Json.parse(file).asObject();
        if (!json.string("schema_version").equals(schema)) {
            throw new FormatException("schema_version: only " + schema + " is supported, not "
                    + Text.quote(json.string("schema_version")));
        }
        return json;
    }

    private static Report report(JsonObject json) {
        return new Report(
                json.string("pack_manifest_sha256", PrGatePack::digest),
                json.string("pack_id"),
                json.string("overall_decision"),
                json.find("channels", Json::asObject).flatMap(channels -> channels.findString("claim")));
    }

    private static PackFile file(Json json, String prefix) {
        JsonObject file = json.asObject();
        PackFile listed =
                new PackFile(file.string("path"), file.string("sha256", PrGatePack::digest), file.natural("bytes"));
        return new PackFile(prefix + listed.path(), listed.sha256(), listed.bytes());
    }

    private static Hash digest(String text) {
        if (!text.startsWith(DIGEST_PREFIX)) {
            throw new FormatException(Text.quote(text) + " does not start with " + DIGEST_PREFIX);
        }
        return Hash.fromHex(text.substring(DIGEST_PREFIX.length()));
    }
}
