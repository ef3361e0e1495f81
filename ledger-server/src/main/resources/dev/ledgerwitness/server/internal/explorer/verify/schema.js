// What Assay's schemas and pack contract require of a manifest. The ledger command's AssaySchema has the same table.
import { Numeral } from "./json.js";
import { Rejection, quote } from "./outcome.js";
import { isReceiptTime } from "./times.js";

/**
 * @import { Json } from "./json.js"
 * @import { Members } from "./members.js"
 * @typedef {(value: Json, place: string, unknown: string[]) => void} Rule notes the members that it does not know
 * @typedef {[Rule, ...string[]][]} Table each rule, with the members that it is for
 */

const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
const DIGESTED = ["receipt_pack.jsonl", "verify_report.json", "verify_transcript.md"];
const ENVELOPE = ["pack_manifest.json", "pack_signature.sig"];
const MAX_LEAD_MS = 24 * 3600_000;

/** @type {(place: string, kind: string) => Rejection} */
const refusal = (place, kind) => new Rejection(`Assay’s schema refuses the manifest: ${place} must be ${kind}.`);

/** @type {(kind: string, accepts: (value: Json) => boolean) => Rule} */
const scalar = (kind, accepts) => (value, place) => {
  if (!accepts(value)) throw refusal(place, kind);
};

/** @type {(kind: string, accepts: (text: string) => boolean) => Rule} */
const text = (kind, accepts) => scalar(kind, (value) => typeof value === "string" && accepts(value));

/** @type {(kind: string, pattern: RegExp) => Rule} */
const matching = (kind, pattern) => text(kind, (value) => pattern.test(value));

/** @type {(...values: string[]) => Rule} */
const oneOf = (...values) => text(values.join(" or "), (value) => values.includes(value));

/** @type {(lowest: number) => Rule} */
const integerFrom = (lowest) =>
  scalar(`a whole number from ${lowest} up`, (value) => {
    const number = value instanceof Numeral ? Number(value.literal) : NaN;
    return number >= lowest && number === Math.floor(number);
  });

/** @type {(rule: Rule) => Rule} */
const orNull = (rule) => (value, place, unknown) => {
  if (value !== null) rule(value, place, unknown);
};

/** @type {(fewest: number, item: Rule) => Rule} */
const listOf = (fewest, item) => (value, place, unknown) => {
  if (!Array.isArray(value) || value.length < fewest) throw refusal(place, `a list of at least ${fewest}`);
  value.forEach((each, position) => item(each, `${place}[${position}]`, unknown));
};

/**
 * @param {Table} required
 * @param {Table} allowed
 * @returns {Rule}
 */
function shape(required, allowed = []) {
  /** @param {Table} table */
  const byName = (table) => new Map(table.flatMap(([rule, ...names]) => names.map((name) => [name, rule])));
  const [needed, rules] = [byName(required), byName([...required, ...allowed])];
  return (value, place, unknown) => {
    if (!(value instanceof Map)) throw refusal(place, "an object");
    const prefix = place && `${place}.`;
    for (const [name, rule] of rules) {
      const member = value.get(name);
      if (member !== undefined) rule(member, prefix + name, unknown);
      else if (needed.has(name)) throw refusal(prefix + name, "present");
    }
    for (const name of value.keys()) if (!rules.has(name)) unknown.push(prefix + name);
  };
}

const STRING = text("a string", () => true);
const NAME = text("a string that is not empty", (value) => value !== "");
const DIGEST = matching("a SHA-256 in lower-case hex", /^[a-f0-9]{64}$/);
const VERSION = matching("a version of letters, digits, '.', '_' and '-'", /^[A-Za-z0-9._-]+$/);
const TIME = text("an RFC 3339 time", (value) => RFC_3339.test(value) && isReceiptTime(value));

const CI_BINDING = shape(
  [
    [oneOf("github_actions", "gitlab_ci", "circleci", "jenkins", "local"), "provider"],
    [matching("40 lower-case hex digits", /^[a-f0-9]{40}$/), "commit_sha"],
  ],
  [
    [STRING, "repo", "ref", "workflow_ref", "actor"],
    [NAME, "run_id", "run_attempt"],
  ],
);

const ATTESTATION = shape(
  [
    [matching("a version such as 0.1.0", /^\d+\.\d+\.\d+$/), "pack_format_version"],
    [integerFrom(1), "fingerprint_version"],
    [NAME, "pack_id", "run_id", "suite_id", "claim_set_id"],
    [DIGEST, "suite_hash", "policy_hash", "claim_set_hash", "head_hash"],
    [VERSION, "verifier_version", "canon_version"],
    [STRING, "canon_impl", "canon_impl_version", "head_hash_algorithm", "time_authority"],
    [oneOf("PASS", "FAIL"), "receipt_integrity"],
    [oneOf("PASS", "FAIL", "N/A"), "claim_check"],
    [oneOf("L0", "L1", "L2", "L3"), "assurance_level"],
    [oneOf("hash-only", "signed-pack", "signed-receipts"), "proof_tier"],
    [oneOf("shadow", "enforced", "breakglass"), "mode"],
    [integerFrom(0), "n_receipts"],
    [TIME, "timestamp_start", "timestamp_end"],
  ],
  [
    [orNull(DIGEST), "discrepancy_fingerprint"],
    [orNull(TIME), "valid_until"],
    [orNull(NAME), "superseded_by"],
    [orNull(CI_BINDING), "ci_binding"],
  ],
);

const FILE = shape([
  [NAME, "path"],
  [DIGEST, "sha256"],
  [integerFrom(0), "bytes"],
]);

const SCOPES = ["JCS(pack_manifest_excluding_signature_and_pack_root_sha256)", "JCS(pack_manifest_without_signature)"];

const MANIFEST = shape(
  [
    [NAME, "pack_id", "claim_set_id", "signer_id", "signature"],
    [VERSION, "pack_version", "manifest_version"],
    [oneOf("sha256"), "hash_alg"],
    [ATTESTATION, "attestation"],
    [DIGEST, "attestation_sha256", "suite_hash", "claim_set_hash", "signer_pubkey_sha256", "pack_root_sha256"],
    [integerFrom(0), "receipt_count_expected"],
    [listOf(3, FILE), "files"],
    [listOf(5, NAME), "expected_files"],
    [STRING, "signer_pubkey"],
    [oneOf("ed25519"), "signature_alg"],
    [oneOf(...SCOPES), "signature_scope"],
  ],
  [[DIGEST, "redaction_policy_sha256"]],
);

/**
 * Rejects a missing member, a wrong value, or a list of files that lacks one of Assay's own.
 * @param {Members} json
 * @returns {string[]} why Assay would refuse the pack all the same
 */
export function checkSchema(json) {
  /** @type {string[]} */
  const unknown = [];
  MANIFEST(json.all, "", unknown);
  const digested = json.list("files").map((file) => (file instanceof Map ? (file.get("path") ?? null) : null));
  requireListed("files", digested, DIGESTED);
  requireListed("expected_files", json.list("expected_files"), [...DIGESTED, ...ENVELOPE]);

  const warnings = [];
  if (unknown.length > 0) {
    const more = unknown.length === 1 ? "" : ` or ${unknown.length - 1} more`;
    warnings.push(`Assay refuses this pack: its schema does not know the member ${quote(unknown[0])}${more}.`);
  }
  const end = json.object("attestation").string("timestamp_end");
  if (Date.parse(end) > Date.now() + MAX_LEAD_MS) {
    warnings.push(
      `Assay refuses this pack: its receipts are dated up to ${quote(end)}, over a day ahead of your clock.`,
    );
  }
  return warnings;
}

/**
 * @param {string} member
 * @param {Json[]} listed
 * @param {string[]} required
 */
function requireListed(member, listed, required) {
  const missing = required.find((path) => !listed.includes(path));
  if (missing) throw new Rejection(`Assay’s pack contract refuses the manifest: ${member} must list ${missing}.`);
}
