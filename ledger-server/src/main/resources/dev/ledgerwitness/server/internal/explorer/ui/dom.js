// The only way that content enters the page. A string always becomes text, never markup.

/**
 * @typedef {Node | string | false | null | undefined | Child[]} Child
 * @typedef {Record<string, string | number | undefined>} Attributes
 */

/**
 * Spells out whatever could reorder text or hide in it.
 * @param {string} text
 */
export function printable(text) {
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (hidden) =>
    hidden
      .split("")
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .join(""),
  );
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, printable(String(value)));
  }
  for (const child of children) {
    if (Array.isArray(child)) fill(element, {}, child);
    else if (child) element.append(typeof child === "string" ? printable(child) : child);
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Drawings give x as a share of their width, so they fit any screen without scaling their text.
 * @param {number} share from 0 to 1
 */
export function percent(share) {
  return `${(share * 100).toFixed(3)}%`;
}

/**
 * Gives the children their own origin.
 * @param {number} share
 * @param {number} y
 * @param {Child[]} children
 */
export function at(share, y, ...children) {
  return svg("svg", { x: percent(share), y }, children);
}
