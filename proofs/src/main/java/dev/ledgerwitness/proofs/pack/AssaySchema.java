package dev.ledgerwitness.proofs.pack;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What Assay's {@code pack_manifest.schema.json} and {@code attestation.schema.json} require of a manifest. The
 * explorer's {@code schema.js} has the same table.
 */
final class AssaySchema {
    /** Checks the value at a place such as {@code files[2].path}, and notes the places of members that it does not know. */
    private interface Rule {
        void check(Json value, String place, List<String> unknown);
    }

    private static final Pattern RFC_3339 =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d)(?:\\.\\d+)?(?:Z|([+-]\\d\\d):(\\d\\d))");

    private static final Rule STRING = text("a string", text -> true);
    private static final Rule NAME = text("a string that is not empty", text -> !text.isEmpty());
    private static final Rule DIGEST = matching("a SHA-256 in lower-case hex", "[a-f0-9]{64}");
    private static final Rule VERSION = matching("a version of letters, digits, '.', '_' and '-'", "[A-Za-z0-9._-]+");
    private static final Rule TIME =
            text("an RFC 3339 time", text -> timeOf(text).isPresent());

    private static final Shape CI_BINDING = new Shape()
            .require(oneOf("github_actions", "gitlab_ci", "circleci", "jenkins", "local"), "provider")
            .require(matching("40 lower-case hex digits", "[a-f0-9]{40}"), "commit_sha")
            .allow(STRING, "repo", "ref", "workflow_ref", "actor")
            .allow(NAME, "run_id", "run_attempt");

    private static final Shape ATTESTATION = new Shape()
            .require(matching("a version such as 0.1.0", "[0-9]+\\.[0-9]+\\.[0-9]+"), "pack_format_version")
            .require(integerFrom(1), "fingerprint_version")
            .require(NAME, "pack_id", "run_id", "suite_id", "claim_set_id")
            .require(DIGEST, "suite_hash", "policy_hash", "claim_set_hash", "head_hash")
            .require(VERSION, "verifier_version", "canon_version")
            .require(STRING, "canon_impl", "canon_impl_version", "head_hash_algorithm", "time_authority")
            .require(oneOf("PASS", "FAIL"), "receipt_integrity")
            .require(oneOf("PASS", "FAIL", "N/A"), "claim_check")
            .require(oneOf("L0", "L1", "L2", "L3"), "assurance_level")
            .require(oneOf("hash-only", "signed-pack", "signed-receipts"), "proof_tier")
            .require(oneOf("shadow", "enforced", "breakglass"), "mode")
            .require(integerFrom(0), "n_receipts")
            .require(TIME, "timestamp_start", "timestamp_end")
            .allow(orNull(DIGEST), "discrepancy_fingerprint")
            .allow(orNull(TIME), "valid_until")
            .allow(orNull(NAME), "superseded_by")
            .allow(orNull(CI_BINDING), "ci_binding");

    private static final Shape FILE =
            new Shape().require(NAME, "path").require(DIGEST, "sha256").require(integerFrom(0), "bytes");

    private static final Shape MANIFEST = new Shape()
            .require(NAME, "pack_id", "claim_set_id", "signer_id", "signature")
            .require(VERSION, "pack_version", "manifest_version")
            .require(oneOf("sha256"), "hash_alg")
            .require(ATTESTATION, "attestation")
            .require(
                    DIGEST,
                    "attestation_sha256",
                    "suite_hash",
                    "claim_set_hash",
                    "signer_pubkey_sha256",
                    "pack_root_sha256")
            .require(integerFrom(0), "receipt_count_expected")
            .require(listOf(3, FILE), "files")
            .require(listOf(5, NAME), "expected_files")
            .require(STRING, "signer_pubkey")
            .require(oneOf("ed25519"), "signature_alg")
            .require(oneOf(ManifestBuilder.SCOPE, "JCS(pack_manifest_without_signature)"), "signature_scope")
            .allow(DIGEST, "redaction_policy_sha256");

    private AssaySchema() {}

    /** Fails with {@code pack_tampered} for a missing member or a wrong value, and returns the unknown members. */
    static List<String> check(JsonObject manifest) {
        List<String> unknown = new ArrayList<>();
        MANIFEST.check(manifest, "", unknown);
        return unknown;
    }

    /** The instant, to the second, if this is a time as the schema spells one. */
    static Optional<Instant> timeOf(String text) {
        Matcher time = RFC_3339.matcher(text);
        if (!time.matches() || !IsoTimes.isValid(text)) {
            return Optional.empty();
        }
        // ZoneOffset ends at 18 hours, and RFC 3339 at 24.
        Duration offset = time.group(2) == null
                ? Duration.ZERO
                : Duration.parse(
                        time.group(2).charAt(0) + "PT" + time.group(2).substring(1) + "H" + time.group(3) + "M");
        return Optional.of(Instant.parse(time.group(1) + "Z").minus(offset));
    }

    /** An object. */
    private static final class Shape implements Rule {
        private final Map<String, Rule> rules = new LinkedHashMap<>();
        private final Set<String> required = new HashSet<>();

        Shape require(Rule rule, String... names) {
            required.addAll(List.of(names));
            return allow(rule, names);
        }

        Shape allow(Rule rule, String... names) {
            List.of(names).forEach(name -> rules.put(name, rule));
            return this;
        }

        @Override
        public void check(Json value, String place, List<String> unknown) {
            if (!(value instanceof JsonObject object)) {
                throw refusal(place, "an object");
            }
            String prefix = place.isEmpty() ? "" : place + ".";
            rules.forEach((name, rule) -> {
                Json member = object.members().get(name);
                if (member != null) {
                    rule.check(member, prefix + name, unknown);
                } else if (required.contains(name)) {
                    throw refusal(prefix + name, "present");
                }
            });
            object.members().keySet().stream()
                    .filter(name -> !rules.containsKey(name))
                    .forEach(name -> unknown.add(prefix + name));
        }
    }

    private static Rule listOf(int fewest, Rule item) {
        return (value, place, unknown) -> {
            if (!(value instanceof Json.Array array) || array.items().size() < fewest) {
                throw refusal(place, "a list of at least " + fewest);
            }
            for (int i = 0; i < array.items().size(); i++) {
                item.check(array.items().get(i), place + "[" + i + "]", unknown);
            }
        };
    }

    private static Rule orNull(Rule rule) {
        return (value, place, unknown) -> {
            if (value != Json.Literal.NULL) {
                rule.check(value, place, unknown);
            }
        };
    }

    /** JSON Schema counts 1.0 as an integer. */
    private static Rule integerFrom(int lowest) {
        return scalar("a whole number from " + lowest + " up", value -> {
            double number = value instanceof Json.Num given ? Double.parseDouble(given.literal()) : Double.NaN;
            return number >= lowest && number == Math.rint(number);
        });
    }

    private static Rule oneOf(String... values) {
        return text(String.join(" or ", values), Set.of(values)::contains);
    }

    private static Rule matching(String kind, String regex) {
        return text(kind, Pattern.compile(regex).asMatchPredicate());
    }

    private static Rule text(String kind, Predicate<String> accepts) {
        return scalar(kind, value -> value instanceof Json.Str text && accepts.test(text.value()));
    }

    private static Rule scalar(String kind, Predicate<Json> accepts) {
        return (value, place, unknown) -> {
            if (!accepts.test(value)) {
                throw refusal(place, kind);
            }
        };
    }

    private static VerificationException refusal(String place, String kind) {
        return new VerificationException(
                Code.PACK_TAMPERED, "Assay's schema refuses the manifest: " + place + " must be " + kind);
    }
}
