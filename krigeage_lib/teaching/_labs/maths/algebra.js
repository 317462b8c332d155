// The little linear algebra that kriging needs. A matrix is an array of rows.

export class Singular extends Error {}

/** Given one kind of array only, it runs twice as fast.
 * @param {Float64Array} a @param {Float64Array} b @param {number} [n] over the first n terms only */
export function dot(a, b, n = a.length) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += a[i] * b[i];
  return sum;
}

/** @param {number[]} values */
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** @param {number[]} values */
export const rootMeanSquare = (values) => Math.sqrt(mean(values.map((value) => value * value)));

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** n numbers from low to high. @param {number} low @param {number} high @param {number} n */
export const linspace = (low, high, n) =>
  Array.from({ length: n }, (_, i) => low + (high - low) * i / (n - 1));

/** The lower triangle L such that L Lᵀ = C. @param {number[][]} C */
export function cholesky(C) {
  const L = C.map((_, i) => new Float64Array(i + 1));
  L.forEach((row, i) => {
    for (let j = 0; j < i; j++) row[j] = (C[i][j] - dot(row, L[j], j)) / L[j][j];
    const left = C[i][i] - dot(row, row, i);
    if (!(left > 1e-9 * C[i][i])) throw new Singular("The covariance matrix is singular.");
    row[i] = Math.sqrt(left);
  });
  return L;
}

/** Overwrite b with L⁻¹ b. @param {Float64Array[]} L @param {Float64Array} b */
export function forward(L, b) {
  for (let i = 0; i < b.length; i++) {
    const row = L[i];
    let left = b[i];
    for (let j = 0; j < i; j++) left -= row[j] * b[j];
    b[i] = left / row[i];
  }
  return b;
}

/** Overwrite b with L⁻ᵀ b. @param {Float64Array[]} L @param {Float64Array} b */
export function backward(L, b) {
  for (let i = b.length - 1; i >= 0; i--) {
    const row = L[i], known = b[i] /= row[i];
    for (let j = 0; j < i; j++) b[j] -= row[j] * known;
  }
  return b;
}
