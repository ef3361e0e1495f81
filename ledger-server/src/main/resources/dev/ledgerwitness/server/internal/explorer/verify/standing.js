import { authorName, sentence, timeText } from "../ui/format.js";
import { Rejection } from "./outcome.js";

/** @import { Standing } from "../shapes.js" */

/**
 * Puts the server's judgement into words, and throws unless it is `good`.
 * @param {Standing} judgement
 */
export function requireGood({ standing, signer, detail = "", index, grace_ends_at: graceEnd }) {
  if (standing === "rejected") throw new Rejection(sentence(detail.replace(/\d{4}-[\d-]+T[\d:.]+Z/g, timeText)));
  if (standing === "unregistered") {
    throw new Error("No author has registered this key, so the log cannot say whose it is, and nobody can revoke it.");
  }
  if (standing !== "good" || !signer) throw new Error("The server gave a standing that this page does not know.");
  const tense = index === undefined ? "is good today" : "was good when the pack was logged";
  return [
    `Key ${signer.kid} (epoch ${signer.epoch}) of ${authorName(signer)} ${tense}.`,
    ...(graceEnd ? [`It was deprecated, with a grace until ${timeText(graceEnd)}.`] : []),
    ...(signer.status === "revoked" ? ["It has been revoked since, which does not reach this pack."] : []),
  ].join(" ");
}
