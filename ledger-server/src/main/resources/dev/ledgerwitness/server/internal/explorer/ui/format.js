// Numbers, times and names as people read them.

/** @type {[string, number][]} */
const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
];

/** @param {number} value a count, never an id or a version */
export function number(value) {
  return value.toLocaleString("en-US");
}

/**
 * @param {number} value
 * @param {string} one
 */
export function count(value, one, many = `${one}s`) {
  return `${number(value)} ${value === 1 ? one : many}`;
}

/** @param {string} time as the log writes it */
export function timeText(time) {
  return time.slice(0, 19).replace("T", " ");
}

/**
 * Rounds down to the largest unit that fits twice.
 * @param {number} seconds
 */
export function span(seconds) {
  const [unit, length] = UNITS.find(([, size]) => seconds >= 2 * size) ?? UNITS[3];
  return count(Math.floor(seconds / length), unit);
}

/** @param {number} milliseconds since 1970 */
export function age(milliseconds) {
  const seconds = (Date.now() - milliseconds) / 1000;
  if (seconds < -300) return `${span(-seconds)} ahead of your clock`;
  return seconds < 2 ? "just now" : `${span(seconds)} ago`;
}

/** @param {{ author: string, name?: string }} author */
export function authorName({ author, name }) {
  return name ?? `author ${author}`;
}

/** @param {string} clause */
export function sentence(clause) {
  return `${clause.charAt(0).toUpperCase()}${clause.slice(1)}.`;
}

/**
 * One argument for a POSIX shell.
 * @param {string} word
 */
export function shellWord(word) {
  return /^[\w./:=@%+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** @param {{ from: string, until?: string }} versions */
export function windowText({ from, until }) {
  if (until === undefined) return from === "0" ? "any version" : `versions from ${from}`;
  const last = BigInt(until) - 1n;
  if (last < BigInt(from)) return "no version";
  return last === BigInt(from) ? `version ${from}` : `versions ${from} to ${last}`;
}
