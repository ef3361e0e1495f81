package dev.ledgerwitness.proofs.pack;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.LinkTargets;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * The links and exclusions of a files pack. Release 1.0 knows neither and ignores their members, so each is written in a
 * way that makes it reject what it cannot judge: a link is listed with a digest that no file has, and an excluded file
 * is one that is not listed.
 */
record FilesTerms(Map<String, String> links, List<String> exclusions) {
    static final FilesTerms NONE = new FilesTerms(Map.of(), List.of());
    static final String EXCLUDED = "excluded";

    private static final String LINK = "link";
    private static final Hash NO_CONTENT = Hash.fromBytes(new byte[Hash.LENGTH]);
    private static final int MAX_EXCLUSIONS = 256;

    static FilesTerms read(JsonObject manifest, List<PackFile> files) {
        List<Optional<String>> targets =
                manifest.list("files", file -> file.asObject().findString(LINK));
        Map<String, String> links = new TreeMap<>();
        for (int i = 0; i < files.size(); i++) {
            PackFile file = files.get(i);
            targets.get(i).ifPresent(target -> links.put(file.path(), checkedTarget(file, target)));
        }
        if (!links.isEmpty()) {
            requireNothingBeneath(links.keySet(), files);
        }
        return new FilesTerms(
                Collections.unmodifiableMap(links), manifest.object("attestation", FilesTerms::exclusions));
    }

    private static String checkedTarget(PackFile link, String target) {
        if (!link.equals(new PackFile(link.path(), NO_CONTENT, 0))) {
            throw new FormatException(
                    "files: the link " + Text.quote(link.path()) + " must have zeros as its sha256 and bytes");
        }
        if (!LinkTargets.staysInside(link.path(), target)) {
            throw new VerificationException(
                    Code.PACK_TAMPERED,
                    "the link " + Text.quote(link.path()) + " could lead out of the pack: " + LinkTargets.RULE);
        }
        return target;
    }

    private static void requireNothingBeneath(Set<String> links, List<PackFile> files) {
        TreeSet<String> paths = files.stream().map(PackFile::path).collect(Collectors.toCollection(TreeSet::new));
        for (String link : links) {
            String next = paths.ceiling(link + "/");
            if (next != null && next.startsWith(link + "/")) {
                throw new FormatException("files: " + Text.quote(next) + " is listed beneath a link");
            }
        }
    }

    private static List<String> exclusions(JsonObject attestation) {
        List<String> patterns = attestation.has(EXCLUDED)
                ? attestation.list(EXCLUDED, pattern -> Names.label(pattern.asString()))
                : List.of();
        if (patterns.size() > MAX_EXCLUSIONS) {
            throw new FormatException(EXCLUDED + ": there may be at most " + MAX_EXCLUSIONS + " patterns");
        }
        return patterns;
    }

    static Json linkToJson(String path, String target) {
        return new PackFile(path, NO_CONTENT, 0).toJson().put(LINK, target);
    }
}
