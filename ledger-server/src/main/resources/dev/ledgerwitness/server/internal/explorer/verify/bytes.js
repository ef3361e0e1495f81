import { Rejection } from "./outcome.js";

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/** @param {string} text */
export function utf8(text) {
  return new TextEncoder().encode(text);
}

/** @param {Bytes} bytes */
export function hex(bytes) {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {(Bytes | number[])[]} parts */
export function concat(...parts) {
  const all = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    all.set(part, offset);
    offset += part.length;
  }
  return all;
}

/**
 * Reads the canonical, padded spelling only.
 * @param {string} text
 * @param {string} what names it in a rejection
 * @param {number} [length] in bytes, if it is fixed
 */
export function fromBase64(text, what, length) {
  const binary = text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text) ? atob(text) : undefined;
  if (binary === undefined || btoa(binary) !== text) throw new Rejection(`${what} is not canonical base64.`);
  if (length !== undefined && binary.length !== length) {
    throw new Rejection(`${what} has ${binary.length} bytes, not ${length}.`);
  }
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

/**
 * Decodes hashed bytes, which have one spelling: a byte-order mark stays in the text.
 * @param {Bytes} bytes
 * @param {string} what
 */
export function decodeExactly(bytes, what, encoding = "utf-8") {
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new Rejection(`${what} is not valid ${encoding.toUpperCase()}.`);
  }
}

/**
 * Decodes a file as editors save it: UTF-8 or UTF-16, with or without a mark. Every format here starts in ASCII.
 * @param {Bytes} bytes
 * @param {string} what
 */
export function decodeSaved(bytes, what) {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  return decodeExactly(bytes, what, little ? "utf-16le" : big ? "utf-16be" : "utf-8").replace(/^\uFEFF/, "");
}
