import { NotFound } from "../api.js";
import { quote } from "../verify/outcome.js";

/**
 * Reads an index or an epoch number from the page's address.
 * @param {string} text
 */
export function position(text) {
  if (!/^\d{1,15}$/.test(text)) throw new NotFound(`${quote(text)} is not a position in the log.`);
  return Number(text);
}
