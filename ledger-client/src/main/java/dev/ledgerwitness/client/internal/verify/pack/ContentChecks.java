package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackInput;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.BundleVerifier;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The steps that need only the pack itself. */
final class ContentChecks {
    private ContentChecks() {}

    static Outcome<IntactPack> integrity(PackInput input, BundleVerifier bundles, Instant now) {
        return Outcome.of(() -> {
            IntactPack pack = blamingThePack(() -> IntactPack.check(input, bundles));
            String detail = whatMatches(pack) + " the signed manifest of "
                    + (pack.manifest().assay().isPresent() ? "Assay pack " : "")
                    + Text.quote(pack.manifest().anchor().packId());
            return Outcome.passed(pack, detail)
                    .withWarnings(pack.coverage().warnings())
                    .withWarnings(pack.manifest()
                            .assay()
                            .map(terms -> terms.warnings(now))
                            .orElse(List.of()));
        });
    }

    private static String whatMatches(IntactPack pack) {
        int links = pack.manifest().links().size();
        int files = pack.manifest().files().size() - links;
        String where = pack.archiveFolder()
                .map(folder -> folder.isEmpty() ? " in the archive" : " in the archive's " + Text.quote(folder))
                .orElse("");
        if (pack.coverage().signedName().isPresent()) {
            return "the file signed as "
                    + Text.quote(pack.coverage().signedName().get()) + where
                    + (files > 1 ? ", one of " + files + "," : "") + " matches";
        }
        return Console.count(files, "file", "files")
                + (links > 0 ? " and " + Console.count(links, "link", "links") : "")
                + where
                + (files + links == 1 ? " matches" : " match");
    }

    /** A malformed manifest or bundle is the pack's fault. One that is over a limit, or of a later format, may be sound. */
    static <T> T blamingThePack(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (FormatException e) {
            throw e.code() == Code.MALFORMED ? new VerificationException(e.code(), e.getMessage()) : e;
        }
    }

    static Outcome<String> version(Anchor pack, Version expected) {
        if (pack.version().filter(stated -> !stated.equals(expected)).isPresent()) {
            return Outcome.failed(new VerificationException(
                    Code.VERSION_MISMATCH,
                    "the pack states version " + pack.version().orElseThrow() + ", not " + expected));
        }
        return Outcome.passed(expected
                + (pack.version().isPresent() ? ", as the pack states" : ", on your word; the pack states none"));
    }

    static Outcome<String> claims(Optional<String> claimCheck) {
        if (!claimCheck.equals(Optional.of("PASS"))) {
            return Outcome.failed(new VerificationException(
                    Code.CLAIM_FAILED,
                    claimCheck
                                    .map(verdict -> "the pack's claim_check is " + Text.printable(verdict))
                                    .orElse("the pack has no claim_check")
                            + ", and PASS is required"));
        }
        return Outcome.passed("the pack reports that its claims passed");
    }

    /** The failures that an Assay pack reports of itself, as warnings. */
    static List<String> admissions(Anchor pack, boolean claimsChecked) {
        List<String> warnings = new ArrayList<>();
        failedClaims(pack.claimCheck(), claimsChecked).ifPresent(warnings::add);
        if (pack.receiptIntegrity().equals(Optional.of("FAIL"))) {
            warnings.add("the pack reports that its receipts are unsound");
        }
        return warnings;
    }

    static Optional<String> failedClaims(Optional<String> claimCheck, boolean claimsChecked) {
        return claimCheck
                .filter(verdict -> !claimsChecked && verdict.equals("FAIL"))
                .map(verdict ->
                        "the pack reports that its own claims failed; --require-claim-pass rejects such a pack");
    }

    static JsonObject toJson(IntactPack intact, Optional<Version> version) {
        Anchor pack = intact.manifest().anchor();
        return new JsonObject()
                .put("id", pack.packId())
                .put("manifest_sha256", pack.manifest().hex())
                .putText("version", version, Version::toString)
                .putText("claim_check", pack.claimCheck(), Function.identity())
                .putText("signed_name", intact.coverage().signedName(), Function.identity())
                .putText("archive_folder", intact.archiveFolder(), Function.identity())
                .put("excluded", Json.array(intact.manifest().exclusions(), Json::of))
                .put("unchecked", Json.array(intact.coverage().unchecked(), Json::of));
    }
}
