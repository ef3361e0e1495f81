import { at, h, percent, svg } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { hex } from "../verify/bytes.js";

/**
 * @import { Bytes } from "../verify/bytes.js"
 * @import { Path, Proof, Step } from "../verify/proof.js"
 */

const ROW = 74;
const TOP = 92;
const SPINE = 0.5;
const BRANCH = { left: 0.19, right: 0.81 };

/**
 * An entry's way up the tree: hashes worked out here on the spine, and the proof's subtrees to either side.
 * @param {Proof} proof
 * @param {Path} path
 */
export function pathDrawing({ index, checkpoint }, { leafHash, steps, root }) {
  const matches = hex(root) === hex(checkpoint.root);
  const tone = matches ? "pass" : "fail";
  const downwards = steps.toReversed();
  const bottom = TOP + steps.length * ROW;
  const label = `Entry ${index} leads in ${steps.length} steps to ${matches ? "the checkpoint’s" : "a different"} root.`;
  return h(
    "figure",
    { class: "path" },
    svg(
      "svg",
      { width: "100%", height: bottom + 56, role: "img", "aria-label": label },
      svg("line", { class: "spine", x1: percent(SPINE), x2: percent(SPINE), y1: TOP, y2: bottom }),
      downwards.map((step, row) => branch(step, TOP + row * ROW, checkpoint.size)),
      at(
        SPINE,
        34,
        svg("text", { y: -21 }, `the checkpoint’s root, at size ${number(checkpoint.size)}`),
        node(checkpoint.root, "given"),
        svg("text", { class: `equals ${tone}`, y: 37 }, matches ? "=" : "≠"),
      ),
      downwards.map((step, row) => at(SPINE, TOP + row * ROW, node(step.parent, row === 0 ? tone : "computed"))),
      at(SPINE, bottom, node(leafHash, "leaf"), svg("text", { class: "strong", y: 30 }, `entry ${number(index)}`)),
    ),
    h(
      "figcaption",
      { class: "legend" },
      h("span", { class: "swatch computed" }, "Hashed in your browser"),
      h("span", { class: "swatch given" }, "Given by the log"),
    ),
  );
}

/**
 * @param {Bytes} hash
 * @param {string} kind
 */
function node(hash, kind) {
  return svg(
    "g",
    { class: `node ${kind}` },
    svg("title", {}, hex(hash)),
    svg("rect", { x: -40, y: -12, width: 80, height: 24, rx: 12 }),
    svg("text", { y: 4 }, hex(hash).slice(0, 8)),
  );
}

/**
 * The wider a subtree's triangle, the more levels it hides.
 * @param {Step} step
 * @param {number} y of its parent
 * @param {number} size
 */
function branch({ side, start, end, given }, y, size) {
  const top = y + 30;
  const single = end - start === 1;
  const half = 8 + (44 * Math.log2(end - start)) / Math.log2(size);
  return [
    svg("line", { class: "edge", x1: percent(SPINE), y1: y, x2: percent(BRANCH[side]), y2: top }),
    at(
      BRANCH[side],
      top,
      !single && svg("path", { class: "subtree", d: `M0 6L${half} 28H${-half}Z` }),
      node(given, "given"),
      svg("text", { y: single ? 27 : 41 }, single ? `entry ${number(start)}` : `${number(start)}–${number(end - 1)}`),
    ),
  ];
}
