// WebCrypto takes Ed25519 keys under which anyone can sign, so the page tests the key itself. All of this is public data.
import { hex } from "./bytes.js";

/** @typedef {[x: bigint, y: bigint, z: bigint]} Point in projective coordinates */

const P = 2n ** 255n - 19n;
const ORDER = 2n ** 252n + 27742317777372353535851937790883648493n;
const D = mod(-121665n * power(121666n, P - 2n));

/** @param {bigint} value */
function mod(value) {
  return ((value % P) + P) % P;
}

/**
 * @param {bigint} base
 * @param {bigint} exponent
 */
function power(base, exponent) {
  return [...exponent.toString(2)].reduce((result, bit) => mod(result * result * (bit === "1" ? base : 1n)), 1n);
}

/** @type {(first: Point, second: Point) => Point} */
function add([x1, y1, z1], [x2, y2, z2]) {
  const z = mod(z1 * z2);
  const cross = mod(D * x1 * x2 * y1 * y2);
  const [below, above] = [z * z - cross, z * z + cross];
  return [mod(z * below * (x1 * y2 + y1 * x2)), mod(z * above * (y1 * y2 + x1 * x2)), mod(below * above)];
}

/**
 * Whether 32 bytes are the canonical spelling of a point of prime order. The sign of x does not change the order.
 * @param {import("./bytes.js").Bytes} key
 */
export function hasPrimeOrder(key) {
  const y = BigInt.asUintN(255, BigInt(`0x${hex(key.toReversed())}`));
  const square = mod((y * y - 1n) * power(mod(D * y * y + 1n), P - 2n));
  const root = power(square, (P + 3n) / 8n);
  const x = [root, mod(root * power(2n, (P - 1n) / 4n))].find((candidate) => mod(candidate * candidate) === square);
  if (y >= P || x === undefined || x === 0n) return false;
  /** @type {Point} */
  let sum = [0n, 1n, 1n];
  for (const bit of ORDER.toString(2)) {
    sum = add(sum, sum);
    if (bit === "1") sum = add(sum, [x, y, 1n]);
  }
  return sum[0] === 0n && sum[1] === sum[2];
}
