// Values on a regular grid: filling one, reading it between nodes, and tracing its contours.

/** @import {Place} from "./models.js" */
import { clamp, linspace } from "./algebra.js";

/** @typedef {{xs: number[], ys: number[], values: Float64Array}} Grid values run along x first */

/** The nodes on a side of the labs' square of 100 km. */
export const SIDE = linspace(0, 100, 65);

/** @param {(place: Place, i: number, j: number) => number} f @returns {Grid} */
export function fill(f, xs = SIDE, ys = xs) {
  const values = new Float64Array(xs.length * ys.length);
  ys.forEach((y, j) => xs.forEach((x, i) => (values[j * xs.length + i] = f({ x, y }, i, j))));
  return { xs, ys, values };
}

/** Bilinear interpolation. @param {Grid} grid @param {Place} place */
export function read({ xs, ys, values }, { x, y }) {
  const u = (x - xs[0]) / (xs[1] - xs[0]), v = (y - ys[0]) / (ys[1] - ys[0]);
  const i = clamp(Math.floor(u), 0, xs.length - 2), j = clamp(Math.floor(v), 0, ys.length - 2);
  const along = (k = 0) => values[k] + (u - i) * (values[k + 1] - values[k]);
  const below = along(j * xs.length + i), above = along((j + 1) * xs.length + i);
  return below + (v - j) * (above - below);
}

/** Marching squares: the segments of the contours at every multiple of `step`.
 * @param {Grid} grid @param {number} step */
export function contours({ xs, ys, values }, step) {
  const segments = [], n = xs.length;
  for (let j = 0; j < ys.length - 1; j++) {
    for (let i = 0, k = j * n; i < n - 1; i++, k++) {
      const top = Math.max(values[k], values[k + 1], values[k + n + 1], values[k + n]);
      const bottom = Math.min(values[k], values[k + 1], values[k + n + 1], values[k + n]);
      for (let level = Math.ceil(bottom / step) * step; level < top; level += step) {
        const z = [values[k], values[k + 1], values[k + n + 1], values[k + n]];
        const x = [xs[i], xs[i + 1], xs[i + 1], xs[i]], y = [ys[j], ys[j], ys[j + 1], ys[j + 1]];
        const cuts = [];
        for (let a = 0, b = 3; a < 4; b = a++) {
          if (z[a] > level === z[b] > level) continue;
          const t = (level - z[a]) / (z[b] - z[a]);
          cuts.push({ x: x[a] + t * (x[b] - x[a]), y: y[a] + t * (y[b] - y[a]) });
        }
        while (cuts.length) segments.push(cuts.splice(0, 2));
      }
    }
  }
  return segments;
}
