// Takes files from a drop or a dialog. Nothing here reads them.
import { h } from "./dom.js";

/** @import { Chosen } from "../verify/files.js" */

/** A manifest of the largest size lists under half as many. */
const MAX_FILES = 200_000;

/** @param {(chosen: Promise<Chosen>) => void} take */
export function picker(take) {
  const zone = h(
    "div",
    { class: "drop" },
    h("p", {}, "Drop a pack’s folder here"),
    h("small", {}, "or a manifest, or one signed file together with its manifest"),
    h(
      "div",
      { class: "pager" },
      dialog("Choose a folder", { id: "folder", webkitdirectory: "" }, take),
      dialog("Choose files", { id: "files", multiple: "" }, take),
    ),
  );
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    // The items are gone once this handler returns.
    const entries = [...(event.dataTransfer?.items ?? [])].flatMap((item) => item.webkitGetAsEntry() ?? []);
    take(fromDrop(entries));
  });
  return zone;
}

/**
 * @param {string} words
 * @param {Record<string, string>} attributes
 * @param {(chosen: Promise<Chosen>) => void} take
 */
function dialog(words, attributes, take) {
  const input = h("input", { type: "file", ...attributes });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    const folder = files[0]?.webkitRelativePath.split("/")[0] || undefined;
    /** @param {File} file */
    const pathOf = (file) => (folder ? file.webkitRelativePath.slice(folder.length + 1) : file.name);
    take(Promise.resolve({ folder, files: new Map(files.map((file) => [pathOf(file), file])) }));
    // Lets the same folder be chosen again after it has changed.
    input.value = "";
  });
  return h("label", { class: "button" }, words, input);
}

/**
 * @param {FileSystemEntry[]} entries
 * @returns {Promise<Chosen>}
 */
async function fromDrop(entries) {
  /** @type {Map<string, File>} */
  const files = new Map();
  const folder = entries.find((entry) => entry.isDirectory);
  if (folder && entries.length > 1) throw new Error("Drop the pack’s own folder, and nothing beside it.");
  await collect(folder ? await childrenOf(folder) : entries, "", files);
  return { folder: folder?.name, files };
}

/**
 * @param {FileSystemEntry[]} entries
 * @param {string} prefix
 * @param {Map<string, File>} files
 */
async function collect(entries, prefix, files) {
  for (const entry of entries) {
    if (files.size >= MAX_FILES) throw new Error("This folder has more files than any pack can list.");
    const path = prefix + entry.name;
    if (entry.isDirectory) {
      await collect(await childrenOf(entry), `${path}/`, files);
    } else {
      const file = /** @type {FileSystemFileEntry} */ (entry);
      files.set(path, await new Promise((resolve, reject) => file.file(resolve, reject)));
    }
  }
}

/**
 * A reader gives a folder in batches, and then an empty one.
 * @param {FileSystemEntry} folder
 */
async function childrenOf(folder) {
  const reader = /** @type {FileSystemDirectoryEntry} */ (folder).createReader();
  /** @type {FileSystemEntry[]} */
  const children = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return children;
    children.push(...batch);
  }
}
