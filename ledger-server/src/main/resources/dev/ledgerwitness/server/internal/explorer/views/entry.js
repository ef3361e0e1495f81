import * as api from "../api.js";
import { pathDrawing } from "../draw/path.js";
import { position } from "../ui/address.js";
import { h } from "../ui/dom.js";
import { standingBadge, summary } from "../ui/entries.js";
import { number, span } from "../ui/format.js";
import { identityRows } from "../ui/identity.js";
import {
  authorLink,
  checklist,
  digestLink,
  entryLink,
  facts,
  heading,
  note,
  pager,
  section,
  time,
} from "../ui/parts.js";
import { decodeExactly } from "../verify/bytes.js";
import { describeSigners, verifyCheckpoint } from "../verify/checkpoint.js";
import { readIdentity } from "../verify/keyless.js";
import { attempt, messageOf, worst } from "../verify/outcome.js";
import { describePath, recompute, verifyInclusion } from "../verify/proof.js";
import { requireGood } from "../verify/standing.js";

/**
 * @import { Anchor, Signed, Standing } from "../shapes.js"
 * @import { Check } from "../verify/outcome.js"
 * @typedef {Parameters<typeof facts>} Rows
 */

/**
 * Shows the very bytes that it checks: the leaf inside the proof.
 * @type {import("../app.js").View}
 */
export async function entryView(subject) {
  const index = position(subject);
  const [proof, policy] = await Promise.all([api.proof(index), api.policy()]);
  const { leaf, checkpoint } = proof;
  const [standing] = await api.standings(leaf.type === "anchor" ? [index] : []);
  const name = leaf.type === "anchor" ? undefined : await api.nameOf(leaf.body.statement.author);
  /** @type {Check[]} */
  const checks = [];
  const included = await attempt(checks, "Inclusion", () => verifyInclusion(proof), describePath);
  await attempt(checks, "Checkpoint", () => verifyCheckpoint(checkpoint, policy), describeSigners);
  // A path to the wrong root is still drawn. One that cannot be worked out has its reason in the checks.
  const path = included ?? (await recompute(proof).catch(() => undefined));
  const wrong = worst(checks) === "fail";
  const previous = leaf.prev_key_entry;
  return [
    heading(leaf.type, `Entry ${number(index)}`, summary(leaf, standing, name)),
    wrong &&
      h(
        "p",
        { class: "alarm", role: "alert" },
        "The log’s proof of this entry is wrong. Rely on nothing below, and keep the proof.",
      ),
    h(
      "div",
      { class: "columns" },
      section(
        "What it says",
        facts(
          ...(leaf.type === "anchor"
            ? anchorRows(leaf.body, wrong ? undefined : standing)
            : statementRows(leaf.type, leaf.body)),
          ["Logged", [time(leaf.logged_at), " UTC"]],
          [
            "Key entry before",
            previous && entryLink(previous.index),
            "This chain keeps the log from hiding a revocation.",
          ],
        ),
        h(
          "details",
          {},
          h("summary", {}, "The entry’s exact bytes"),
          h("pre", {}, decodeExactly(proof.bytes, "The entry")),
        ),
        pager(
          ["← Previous", index > 0 && `#/entry/${index - 1}`],
          ["Next →", index + 1 < checkpoint.size && `#/entry/${index + 1}`],
        ),
      ),
      section(
        "Proof that it is in the log",
        checklist(checks),
        path && pathDrawing(proof, path),
        h(
          "a",
          { class: "button", href: api.proofUrl(index), download: `entry-${index}.tlog-proof`, "data-route": "" },
          "Download the proof",
        ),
        leaf.type === "anchor"
          ? note(
              "The log holds digests, not the pack. To check the signature and the files, ",
              h("a", { href: "#/check" }, "check the pack itself"),
              ".",
            )
          : note("This page does not check the master key’s signature. ", h("code", {}, "ledger sync"), " does."),
      ),
    ),
  ];
}

/** @param {Standing} standing */
function standingWords(standing) {
  try {
    return requireGood(standing);
  } catch (error) {
    return messageOf(error);
  }
}

/**
 * @param {Anchor} anchor
 * @param {Standing | undefined} standing none where the entry's proof is wrong
 * @returns {Rows}
 */
function anchorRows(anchor, standing) {
  return [
    ["Pack", h("bdi", { class: "label" }, anchor.pack_id)],
    ["Version", anchor.version],
    ["Standing", standing && standingBadge(standing), standing && `The server’s word: ${standingWords(standing)}`],
    ["Signing key", digestLink(anchor.signer_pubkey_sha256)],
    ["Signer’s label", h("bdi", { class: "label" }, anchor.signer_id), "Chosen by the signer, and proof of nothing."],
    ["Stated author", anchor.author !== undefined && authorLink({ author: anchor.author })],
    ["Receipts", anchor.n_receipts !== undefined && number(anchor.n_receipts)],
    ["Receipt integrity", anchor.receipt_integrity],
    ["Claim check", anchor.claim_check],
    ["Manifest digest", digestLink(anchor.manifest_sha256), "Covers the manifest and its signature."],
    ["Pack root", digestLink(anchor.pack_root_sha256), "For look-up only: a re-signed pack can keep it."],
  ];
}

/**
 * @param {string} type
 * @param {Signed} signed
 * @returns {Rows}
 */
function statementRows(type, { statement, recovery_signatures: approvals }) {
  const { key, after, grace_seconds: grace, recovery_keys: recoveryKeys } = statement;
  const delegated = type === "delegation";
  const reach =
    type === "succession"
      ? "Keys added from this time on are disowned, with all their packs."
      : "Packs anchored from this time on no longer stand.";
  /** @param {string | undefined} value */
  const code = (value) => value && h("span", { class: "digest" }, value);
  return [
    ["Author", authorLink({ author: statement.author })],
    ["Name", statement.name],
    ["Master key", code(statement.master_key), "Signs this and every later change of the author’s keys."],
    ["Epoch", (delegated ? statement.to_epoch : statement.epoch)?.toString()],
    ["Epochs", statement.from_epoch !== undefined && `from ${statement.from_epoch} to ${statement.to_epoch}`],
    [delegated ? "Its name" : "New key", key?.kid],
    ["Public key", !delegated && code(key?.public_key)],
    ...identityRows(delegated && key ? readIdentity(key.public_key) : undefined),
    ["Expires", key?.expires_at && time(key.expires_at)],
    ["Revoked key", statement.key_sha256 && digestLink(statement.key_sha256)],
    ["Reason", statement.reason],
    ["Cut-off", after && time(after), reach],
    ["Recovery keys", recoveryKeys?.length === 0 ? "Given up" : recoveryKeys?.map(code)],
    [
      "Threshold",
      statement.threshold ? String(statement.threshold) : undefined,
      "How many of them must sign to replace the master key.",
    ],
    [
      "Approved by",
      approvals?.map(({ public_key: signer }) => code(signer)),
      "The public halves of the recovery keys that signed.",
    ],
    ["Generation", statement.generation?.toString(), "Counts the author’s successions."],
    [
      "Withdrawn manifests",
      statement.manifests?.map((digest) => digestLink(digest)),
      "Each is rejected for good, if its key is this author’s.",
    ],
    ["From version", statement.active_from_version ?? statement.effective_from_version],
    ["Grace", grace !== undefined && span(grace), "How long the older key may still sign."],
    ["Sequence", statement.sequence?.toString(), "Counts the author’s changes, so that none can be replayed."],
  ];
}
