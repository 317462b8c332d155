// The variogram cloud and its means by class of distance.

/** @import {Datum} from "./models.js" */
import { mean } from "./algebra.js";
import { distance } from "./models.js";

/** @typedef {{a: Datum, b: Datum, x: number, y: number}} Pair x is the lag, y is (zᵢ - zⱼ)² / 2 */

/** Each pair no further apart than `maxLag`, once.
 * @param {Datum[]} data @param {number} maxLag @returns {Pair[]} */
export function pairsOf(data, maxLag) {
  return data
    .flatMap((a, i) =>
      data.slice(0, i).map((b) => ({ a, b, x: distance(a, b), y: (a.z - b.z) ** 2 / 2 }))
    )
    .filter(({ x }) => x <= maxLag);
}

/** The pairs within `tolerance` degrees of an azimuth, either way.
 * @param {Pair[]} pairs @param {number} azimuth @param {number} tolerance */
export function along(pairs, azimuth, tolerance) {
  const east = Math.sin(azimuth * Math.PI / 180), north = Math.cos(azimuth * Math.PI / 180);
  const cosine = Math.cos(tolerance * Math.PI / 180) - 1e-12;
  return pairs.filter(({ a, b, x }) =>
    Math.abs((a.x - b.x) * east + (a.y - b.y) * north) >= x * cosine
  );
}

/** The experimental variogram, on classes (low, high]. Empty ones are dropped.
 * @param {Pair[]} pairs @param {number} width */
export function classMeans(pairs, width) {
  /** @type {Pair[][]} */
  const classes = [];
  for (const pair of pairs) (classes[Math.ceil(pair.x / width)] ??= []).push(pair);
  return classes.filter(Boolean).map((members) => ({
    x: mean(members.map(({ x }) => x)),
    y: mean(members.map(({ y }) => y)),
    count: members.length,
  }));
}
