package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The steps that need only the pack itself. */
final class ContentChecks {
    private ContentChecks() {}

    static Outcome<IntactPack> integrity(Path path, Instant now) {
        return Outcome.of(() -> {
            IntactPack pack = read(path);
            int files = pack.manifest().files().size();
            String detail = (files == 1 ? "1 file matches" : files + " files match") + " the signed manifest of "
                    + (pack.manifest().assay().isPresent() ? "Assay pack " : "")
                    + Text.quote(pack.manifest().anchor().packId());
            return Outcome.passed(pack, detail)
                    .withWarning(pack.warning())
                    .withWarnings(pack.manifest()
                            .assay()
                            .map(terms -> terms.warnings(now))
                            .orElse(List.of()));
        });
    }

    /** A malformed manifest is the pack's fault. One that is over a limit, or of a later format, may be sound. */
    private static IntactPack read(Path path) {
        try {
            return IntactPack.check(path);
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

    static Outcome<String> claims(Anchor pack) {
        if (!pack.claimCheck().equals(Optional.of("PASS"))) {
            return Outcome.failed(new VerificationException(
                    Code.CLAIM_FAILED,
                    pack.claimCheck()
                                    .map(verdict -> "the pack's claim_check is " + verdict)
                                    .orElse("the pack has no claim_check")
                            + ", and PASS is required"));
        }
        return Outcome.passed("the pack reports that its claims passed");
    }

    /** The failures that an Assay pack reports of itself, as warnings. */
    static List<String> admissions(Anchor pack, boolean claimsChecked) {
        List<String> warnings = new ArrayList<>();
        if (!claimsChecked && pack.claimCheck().equals(Optional.of("FAIL"))) {
            warnings.add("the pack reports that its own claims failed; --require-claim-pass rejects such a pack");
        }
        if (pack.receiptIntegrity().equals(Optional.of("FAIL"))) {
            warnings.add("the pack reports that its receipts are unsound");
        }
        return warnings;
    }

    static JsonObject toJson(Anchor pack, Optional<Version> version) {
        return new JsonObject()
                .put("id", pack.packId())
                .put("manifest_sha256", pack.manifest().hex())
                .putText("version", version, Version::toString)
                .putText("claim_check", pack.claimCheck(), Function.identity());
    }
}
