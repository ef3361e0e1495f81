// A delegated Sigstore identity, as rows of facts.
import { h } from "./dom.js";

/**
 * @import { Identity } from "../shapes.js"
 * @import { facts } from "./parts.js"
 */

const EXTENSIONS = new Map([
  ["1.3.6.1.4.1.57264.1.12", "Repository"],
  ["1.3.6.1.4.1.57264.1.14", "Ref"],
  ["1.3.6.1.4.1.57264.1.15", "Repository id"],
  ["1.3.6.1.4.1.57264.1.17", "Owner id"],
]);

/**
 * @param {Identity | undefined} identity
 * @returns {Parameters<typeof facts>}
 */
export function identityRows(identity) {
  if (!identity) return [];
  /** @param {string} value */
  const text = (value) => h("bdi", { class: "digest" }, value);
  /** @type {Parameters<typeof facts>} */
  const pinned = Object.entries(identity.extensions ?? {}).map(([oid, value]) => [
    EXTENSIONS.get(oid) ?? oid,
    text(value),
  ]);
  return [
    ["Identity", text(identity.subject), "Whom Sigstore must have certified. A final * stands for any rest."],
    ["Logged in at", text(identity.issuer)],
    ...pinned,
  ];
}
