import { utf8 } from "./bytes.js";
import { Numeral, canonical } from "./json.js";
import { Rejection, quote } from "./outcome.js";

/** @import { Json } from "./json.js" */

/** Typed access to a JSON object. A member that is missing or of another type is a rejection. */
export class Members {
  /**
   * @param {Json | undefined} value
   * @param {string} what names it in a rejection
   */
  constructor(value, what) {
    if (!(value instanceof Map)) throw new Rejection(`${what} is not a JSON object.`);
    this.all = value;
    this.what = what;
  }

  /**
   * @param {string} name
   * @param {string} kind
   */
  #wrong(name, kind) {
    return new Rejection(`${this.what} needs ${kind} as its ${name}.`);
  }

  /** @param {string} name */
  string(name) {
    const value = this.all.get(name);
    if (typeof value !== "string") throw this.#wrong(name, "a string");
    return value;
  }

  /**
   * @param {string} name
   * @param {string} kind says what `accepts` does
   * @param {(text: string) => boolean} accepts
   */
  valid(name, kind, accepts) {
    const text = this.string(name);
    if (!accepts(text)) throw this.#wrong(name, kind);
    return text;
  }

  /** @param {string} name */
  digest(name) {
    return this.valid(name, "a SHA-256 in lower-case hex", (text) => /^[0-9a-f]{64}$/.test(text));
  }

  /** @param {string[]} names */
  only(...names) {
    const other = [...this.all.keys()].find((name) => !names.includes(name));
    if (other !== undefined) throw new Rejection(`${this.what} has the unknown member ${quote(other)}.`);
  }

  /** @param {string} name */
  optionalString(name) {
    return (this.all.get(name) ?? null) === null ? undefined : this.string(name);
  }

  /**
   * A count or a size. Ids and versions are strings, and never come this way.
   * @param {string} name
   */
  natural(name) {
    const value = this.all.get(name);
    const number = value instanceof Numeral && /^\d+$/.test(value.literal) ? Number(value.literal) : NaN;
    if (!Number.isSafeInteger(number)) throw this.#wrong(name, "a whole number");
    return number;
  }

  /** @param {string} name */
  list(name) {
    const value = this.all.get(name);
    if (!Array.isArray(value)) throw this.#wrong(name, "a list");
    return value;
  }

  /** @param {string} name */
  object(name) {
    return new Members(this.all.get(name), `${this.what}’s ${name}`);
  }

  /** @param {string[]} omitted */
  canonicalBytes(...omitted) {
    return utf8(canonical(new Map([...this.all].filter(([name]) => !omitted.includes(name)))));
  }
}
