import { at, h, percent, svg } from "../ui/dom.js";
import { count, number, timeText } from "../ui/format.js";

/** @typedef {{ size: number, time: string }} Sample the log's size once an entry was logged */

const HEIGHT = 216;
const TOP = 20;

/**
 * The log's size over time.
 * @param {Sample[]} samples oldest first, and at least two
 */
export function growthChart(samples) {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const start = Date.parse(first.time);
  const duration = Date.parse(last.time) - start;
  const step = gridStep(last.size);
  const lines = Math.ceil(last.size / step);
  /** @param {number} size */
  const y = (size) => HEIGHT - (size / (lines * step)) * (HEIGHT - TOP);
  const xs = samples.map(({ time }) => (duration > 0 ? (Date.parse(time) - start) / duration : 1));
  // Steps where every entry is known; straight lines between samples otherwise.
  const exact = samples.length === last.size;
  const moves = samples.map(({ size }, i) => `${exact ? "H" : "L"}${xs[i] * 1000}${exact ? "V" : " "}${y(size)}`);
  const curve = `M0 ${HEIGHT}${moves.join("")}`;
  const grid = Array.from({ length: lines + 1 }, (_, line) => [
    svg("line", { class: "grid", x2: "100%", y1: y(line * step), y2: y(line * step) }),
    line > 0 && svg("text", { y: y(line * step) - 5 }, number(line * step)),
  ]);
  const label = `The log grew to ${count(last.size, "entry", "entries")} between ${first.time} and ${last.time}.`;
  return h(
    "figure",
    { class: "growth" },
    svg(
      "svg",
      { width: "100%", height: HEIGHT + 24, role: "img", "aria-label": label },
      svg(
        "svg",
        { height: HEIGHT, viewBox: `0 0 1000 ${HEIGHT}`, preserveAspectRatio: "none" },
        svg("path", { class: "area", d: `${curve}V${HEIGHT}Z` }),
        svg("path", { class: "curve", d: curve }),
      ),
      grid,
      at(1, y(last.size), svg("circle", { class: "tip", r: 3.5 })),
      svg("text", { y: HEIGHT + 18 }, timeText(first.time)),
      svg("text", { x: percent(1), y: HEIGHT + 18, "text-anchor": "end" }, timeText(last.time)),
    ),
  );
}

/**
 * A round step that gives at most four lines.
 * @param {number} size
 */
function gridStep(size) {
  for (let power = 1; ; power *= 10) {
    const step = [power, 2 * power, 5 * power].find((candidate) => candidate * 4 >= size);
    if (step) return step;
  }
}
