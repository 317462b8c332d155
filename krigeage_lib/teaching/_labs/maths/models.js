// Covariance models, with the library's conventions: a total sill and a practical range.

/**
 * @typedef {{x: number, y: number}} Place
 * @typedef {Place & {z: number}} Datum
 * @typedef {{shape: keyof typeof SHAPES, nugget: number, sill: number, range: number}} Model
 */

const MATERN = 4.749031386012701; // solves (1 + a) exp(-a) = exp(-3)

/** The correlation at r = distance / practical range. Matérn's has ν = 3/2. */
const SHAPES = {
  spherical: (r = 0) => (r < 1 ? 1 - 1.5 * r + 0.5 * r * r * r : 0),
  exponential: (r = 0) => Math.exp(-3 * r),
  Gaussian: (r = 0) => Math.exp(-3 * r * r),
  Matérn: (r = 0) => (1 + MATERN * r) * Math.exp(-MATERN * r),
};

/** C(h). The variogram is sill - C(h). @param {Model} model @returns {(h: number) => number} */
export function covariance({ shape, nugget, sill, range }) {
  const correlation = SHAPES[shape];
  return (h) => (h === 0 ? sill : (sill - nugget) * correlation(h / range));
}

/** @param {Place} a @param {Place} b */
export function distance(a, b) {
  const dx = a.x - b.x, dy = a.y - b.y;
  return Math.sqrt(dx * dx + dy * dy);
}
