// How names in a pack are matched: by a signer's patterns, and after a change of Unicode form.

/** @param {string} name */
const composed = (name) => name.normalize("NFC");

/**
 * A path, and each folder around it, outermost first.
 * @param {string} path
 */
export const withFolders = (path) => path.split("/").map((_, i, names) => names.slice(0, i + 1).join("/"));

/**
 * Unicode also equates look-alikes, such as K and the Kelvin sign, but no file system turns a name into those.
 * @param {string} signed
 * @param {string} found
 */
export const isSame = (signed, found) =>
  composed(signed) === composed(found) && [...found].every((char) => signed.includes(char) || composed(char) === char);

/** @param {string[]} names */
function byComposedForm(names) {
  /** @type {Map<string, Set<string>>} */
  const forms = new Map();
  for (const name of names) forms.set(composed(name), (forms.get(composed(name)) ?? new Set()).add(name));
  return forms;
}

/**
 * Finds a signed name among those present: itself, or its one other spelling. It collides if it, or a folder around it,
 * could be taken for another.
 * @param {string[]} signed
 * @param {Set<string>} present
 * @returns {(name: string) => { found?: string, collides?: boolean }}
 */
export function spellings(signed, present) {
  const presentForms = byComposedForm([...present].flatMap(withFolders));
  const signedForms = byComposedForm(signed);
  return (name) => {
    if (present.has(name)) return { found: name };
    const form = composed(name);
    const [other] = presentForms.get(form) ?? [];
    if (other === undefined) return {};
    const rivals = [signedForms.get(form), ...withFolders(form).map((path) => presentForms.get(path))];
    if (rivals.some((forms) => forms && forms.size > 1)) return { collides: true };
    return present.has(other) && isSame(name, other) ? { found: other } : {};
  };
}

/**
 * The outermost folder around a file that a pattern matches, with a final slash, or else the file if one matches that.
 * @param {string[]} patterns
 * @param {string} path
 */
export function covering(patterns, path) {
  const names = path.split("/");
  const depth = Math.min(...patterns.map((pattern) => depthOfMatch(composed(pattern), names.map(composed))));
  if (depth === Infinity) return undefined;
  return depth === names.length ? path : `${names.slice(0, depth).join("/")}/`;
}

/**
 * @param {string} pattern
 * @param {string[]} names
 */
function depthOfMatch(pattern, names) {
  const foldersOnly = pattern.endsWith("/");
  const body = foldersOnly ? pattern.slice(0, -1) : pattern;
  const parts = (body.includes("/") ? body.replace(/^\//, "") : `**/${body}`).split("/");
  // The parts that could match the next name. A set's iterator also visits what is added on the way.
  let open = new Set([0]);
  for (const [position, name] of (foldersOnly ? names.slice(0, -1) : names).entries()) {
    /** @type {Set<number>} */
    const next = new Set();
    for (const i of open) {
      if (i < parts.length - 1 && parts[i] === "**") {
        open.add(i + 1);
        next.add(i);
      } else if (matches([...parts[i]], [...name])) {
        next.add(i + 1);
      }
    }
    if (next.has(parts.length)) return position + 1;
    open = next;
  }
  return Infinity;
}

/**
 * On a mismatch, only the latest star needs to take one more character.
 * @param {string[]} pattern
 * @param {string[]} name
 */
function matches(pattern, name) {
  let [p, n, afterStar, resume] = [0, 0, -1, 0];
  while (n < name.length) {
    if (pattern[p] === "*") [p, afterStar, resume] = [p + 1, p + 1, n];
    else if (pattern[p] === "?" || pattern[p] === name[n]) [p, n] = [p + 1, n + 1];
    else if (afterStar >= 0) [p, n, resume] = [afterStar, resume + 1, resume + 1];
    else return false;
  }
  return pattern.slice(p).every((char) => char === "*");
}
