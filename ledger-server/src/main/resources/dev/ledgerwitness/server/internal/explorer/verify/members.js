import { utf8 } from "./bytes.js";
import { Numeral, canonical } from "./json.js";
import { Rejection } from "./outcome.js";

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
