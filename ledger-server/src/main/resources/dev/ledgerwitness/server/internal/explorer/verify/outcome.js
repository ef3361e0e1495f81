/**
 * One check and how it ended. `open` is neither good nor bad: the page could not decide.
 * @typedef {"pass" | "fail" | "open"} Status
 * @typedef {{ name: string, status: Status, detail: string }} Check
 */

/** The input is wrong. */
export class Rejection extends Error {}

/**
 * Runs one check. It passes only if `work` returns; any error but a rejection leaves it open.
 * @template T
 * @param {Check[]} checks gains the outcome
 * @param {string} name
 * @param {() => Promise<T>} work
 * @param {(value: T) => string} describe
 * @returns {Promise<T | undefined>}
 */
export async function attempt(checks, name, work, describe) {
  try {
    const value = await work();
    checks.push({ name, status: "pass", detail: describe(value) });
    return value;
  } catch (error) {
    checks.push({ name, status: error instanceof Rejection ? "fail" : "open", detail: messageOf(error) });
    return undefined;
  }
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * @param {Check[]} checks
 * @returns {Status}
 */
export function worst(checks) {
  if (checks.some((check) => check.status === "fail")) return "fail";
  return checks.length > 0 && checks.every((check) => check.status === "pass") ? "pass" : "open";
}

/**
 * Someone else's text, bounded and in quotes.
 * @param {string} text
 */
export function quote(text) {
  return `“${text.length > 120 ? `${text.slice(0, 120)}…` : text}”`;
}
