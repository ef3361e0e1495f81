// The words for what differs between a pack and its manifest.
import { covering } from "./names.js";
import { Rejection, quote } from "./outcome.js";

const MOST_NAMED = 20;

/** Litter gets no pardon, since anything can be given such a name. */
const LITTER = Object.entries({
  "version control": [".git", ".hg", ".svn", ".bzr", ".jj"],
  macOS: [".DS_Store", "._*", "__MACOSX/"],
  Windows: ["Thumbs.db", "desktop.ini", "*:Zone.Identifier"],
  Python: ["__pycache__/"],
  "an editor": ["*~", ".*.swp"],
});

/** @param {string[]} paths */
export function names(paths) {
  const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : "";
  return paths.slice(0, MOST_NAMED).map(quote).join(", ") + more;
}

/** @param {string[]} paths */
export function notListed(paths) {
  return `${names(paths)} ${paths.length === 1 ? "is" : "are"} in the pack, but not in its signed manifest`;
}

/**
 * Litter comes last, and a folder of it counts once, so that it crowds nothing out.
 * @param {string[]} paths
 */
export function unlistedDifferences(paths) {
  const others = [];
  /** @type {Set<string>} */
  const litter = new Set();
  for (const path of paths) {
    const [found] = LITTER.flatMap(([source, patterns]) => {
      const root = covering(patterns, path);
      return root === undefined ? [] : `${notListed([root])} (it looks like litter from ${source}; remove it)`;
    });
    if (found) litter.add(found);
    else others.push(notListed([path]));
  }
  return [...others, ...litter];
}

/** @param {string[]} differences */
export function requireNone(differences) {
  const count = differences.length;
  if (count === 0) return;
  const more = count > MOST_NAMED ? `; and ${count - MOST_NAMED} more` : "";
  throw new Rejection(
    `${count > 1 ? `${count} differences: ` : ""}${differences.slice(0, MOST_NAMED).join("; ")}${more}.`,
  );
}
