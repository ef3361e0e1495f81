// JSON.parse rounds large integers and hides repeated members, and either would change what a signature covers.
import { Rejection, quote } from "./outcome.js";

/** A number as it was written. */
export class Numeral {
  /** @param {string} literal */
  constructor(literal) {
    this.literal = literal;
  }
}

/** @typedef {null | boolean | string | Numeral | Json[] | Map<string, Json>} Json */

// The limits of the ledger command, so that nothing is read here that it refuses.
const MAX_DEPTH = 64;
const MAX_VALUES = 500_000;
const MAX_DIGITS = 1000;
const MAX_NAME = 50_000;
const MAX_STRING = 20_000_000;

const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;

class Reader {
  position = 0;
  values = 0;

  /**
   * @param {string} text
   * @param {string} what
   */
  constructor(text, what) {
    this.text = text;
    this.what = what;
  }

  /** @param {string} cause */
  failure(cause) {
    const line = this.text.slice(0, this.position).split("\n").length;
    return new Rejection(`${this.what} cannot be read at line ${line}: ${cause}.`);
  }

  /**
   * What is over a limit may be sound, so this is no rejection.
   * @param {string} cause
   */
  overLimit(cause) {
    return new Error(`${this.what} is over a limit, and cannot be checked: ${cause}.`);
  }

  /** @param {RegExp} pattern */
  match(pattern) {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.position += found.length;
    return found;
  }

  /** @param {string} mark */
  take(mark) {
    this.match(SPACE);
    const found = this.text[this.position] === mark;
    if (found) this.position++;
    return found;
  }

  /** @param {string} mark */
  expect(mark) {
    if (!this.take(mark)) throw this.failure(`expected ${quote(mark)}`);
  }

  /**
   * @param {number} depth
   * @returns {Json}
   */
  value(depth) {
    if (++this.values > Math.max(MAX_VALUES, this.text.length / 16)) throw this.overLimit("it has too many values");
    if (this.take("{")) return this.object(depth);
    if (this.take("[")) return this.items("]", depth, () => this.value(depth + 1));
    if (this.text[this.position] === '"') return this.string(MAX_STRING);
    const word = this.match(WORD);
    if (word) return word === "null" ? null : word === "true";
    const literal = this.match(NUMBER);
    if (!literal) throw this.failure("expected a JSON value");
    if (literal.replace(/\D/g, "").length > MAX_DIGITS) throw this.overLimit(`a number has over ${MAX_DIGITS} digits`);
    return new Numeral(literal);
  }

  /**
   * @template T
   * @param {string} end
   * @param {number} depth
   * @param {() => T} read
   */
  items(end, depth, read) {
    if (depth > MAX_DEPTH) throw this.overLimit(`it is nested deeper than ${MAX_DEPTH} levels`);
    /** @type {T[]} */
    const items = [];
    while (!this.take(end)) {
      if (items.length > 0) this.expect(",");
      items.push(read());
    }
    return items;
  }

  /** @param {number} depth */
  object(depth) {
    /** @type {Map<string, Json>} */
    const members = new Map();
    this.items("}", depth, () => {
      const name = this.string(MAX_NAME);
      if (members.has(name)) throw this.failure(`the member ${quote(name)} appears twice`);
      this.expect(":");
      members.set(name, this.value(depth + 1));
    });
    return members;
  }

  /** @param {number} limit */
  string(limit) {
    this.expect('"');
    const start = this.position - 1;
    while (this.position < this.text.length && this.text[this.position] !== '"') {
      this.position += this.text[this.position] === "\\" ? 2 : 1;
    }
    let text;
    try {
      text = String(JSON.parse(this.text.slice(start, ++this.position)));
    } catch {
      throw this.failure("a string is cut off, or has a bad escape or a control character");
    }
    if (/\p{Surrogate}/u.test(text)) throw this.failure("a string has half of a surrogate pair");
    if (text.length > limit) throw this.overLimit(`a string has over ${limit} characters`);
    return text;
  }
}

/**
 * @param {string} text
 * @param {string} what names it in a rejection
 */
export function parseJson(text, what) {
  const reader = new Reader(text, what);
  const value = reader.value(1);
  reader.match(SPACE);
  if (reader.position < text.length) throw reader.failure("more follows the end of the JSON value");
  return value;
}

/**
 * The canonical form of both kinds of pack: RFC 8785, but integers keep all their digits and exponents read `1E21`.
 * @param {Json} value
 * @returns {string}
 */
export function canonical(value) {
  if (value instanceof Numeral) return canonicalNumber(value.literal);
  if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  const members = [...value].sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${canonical(member)}`).join(",")}}`;
}

/** @param {string} literal */
function canonicalNumber(literal) {
  if (/^-?\d+$/.test(literal)) return literal === "-0" ? "0" : literal;
  const number = Number(literal);
  if (!Number.isFinite(number)) throw new Rejection(`The number ${quote(literal)} is too large for a 64-bit float.`);
  return String(number).replace(/e\+?/, "E");
}
