// Entries in plain words, alone and in a table.
import { h } from "./dom.js";
import { count, span } from "./format.js";
import { authorLink, badge, entryLink, table, time } from "./parts.js";

/**
 * @import { Child } from "./dom.js"
 * @import { Item, Leaf, Standing } from "../shapes.js"
 */

const REJECTIONS = new Map([
  ["key_revoked", "Key revoked"],
  ["grace_expired", "Grace ended"],
  ["key_expired", "Key expired"],
  ["version_outside_window", "Version cut off"],
  ["pack_withdrawn", "Withdrawn"],
  ["wrong_author", "Wrong author"],
]);

/** @param {Standing} judgement */
export function standingBadge({ standing, code = "", grace_ends_at: graceEnd }) {
  if (standing === "good") return badge("pass", graceEnd ? "Good, in grace" : "Good");
  return standing === "rejected" ? badge("fail", REJECTIONS.get(code) ?? "Rejected") : badge("open", "Unregistered");
}

/**
 * @param {Leaf} leaf
 * @param {Standing} [standing] of an anchor
 * @param {string} [name] of a key entry's author
 * @returns {Child}
 */
export function summary(leaf, standing, name) {
  if (leaf.type === "anchor") {
    const { pack_id: id, version } = leaf.body;
    const signer = standing?.signer;
    return [
      h("bdi", { class: "label" }, id),
      version !== undefined && `, version ${version}`,
      signer && [", by ", authorLink(signer), ` with ${signer.kid}`],
    ];
  }
  const { statement } = leaf.body;
  const { key, epoch, reason, grace_seconds: grace = 0 } = statement;
  const author = authorLink({ name, ...statement });
  switch (leaf.type) {
    case "pin":
      return [author, ` registered, with the key ${key?.kid}`];
    case "rotation":
      return [author, ` added the key ${key?.kid} as epoch ${statement.to_epoch}`];
    case "delegation":
      return [author, ` delegated epoch ${statement.to_epoch} to the Sigstore identity ${key?.kid}`];
    case "deprecation":
      return [author, ` deprecated epoch ${epoch}, with ${span(grace)} of grace`];
    case "reactivation":
      return [author, ` made epoch ${epoch} active again`];
    case "revocation":
      return [author, ` revoked epoch ${epoch} as ${reason}`];
    case "closure":
      return [author, ` closed for good, as ${reason}`];
    case "recovery":
      return [author, ` named ${count(statement.recovery_keys?.length ?? 0, "recovery key")}`];
    case "succession":
      return [author, ` replaced its master key as ${reason}`];
    case "withdrawal":
      return [author, ` withdrew ${count(statement.manifests?.length ?? 0, "pack")} as ${reason}`];
    default:
      return [author, " changed its keys"];
  }
}

/** @param {Item[]} items */
export function entryTable(items) {
  return table(
    "entries",
    ["Index", "Type", "Entry", "Standing", "Logged"],
    items.map(({ index, entry, standing, name }) => [
      entryLink(index, ""),
      h("span", { class: entry.type === "anchor" ? "type" : "type key" }, entry.type),
      summary(entry, standing, name),
      standing && standingBadge(standing),
      time(entry.logged_at),
    ]),
  );
}
