// Gaussian random fields by circulant embedding. The same noise under a slightly different
// model gives a slightly different field, so a field deforms smoothly as its variogram is pulled.

/** @import {Model} from "./models.js" */
import { fill, SIDE } from "./grid.js";
import { covariance } from "./models.js";

/** @typedef {{re: Float64Array, im: Float64Array}} Complex */

const LONGEST = 1024; // side of a torus
const ANGLES = Float64Array.from({ length: LONGEST }, (_, k) => Math.PI * k / LONGEST);
const COSINES = ANGLES.map(Math.cos), SINES = ANGLES.map(Math.sin);

/** Seeded numbers in (0, 1): a counter, scrambled. @param {number} seed */
export function uniforms(seed) {
  let counter = Math.imul(seed, 0x2545f491);
  return () => {
    let bits = counter = (counter + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** Pairs of standard normal numbers (Box and Muller). 128² serve a map.
 * @param {number} seed @returns {Complex} */
export function whiteNoise(seed, n = 128 ** 2) {
  const random = uniforms(seed), re = new Float64Array(n), im = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    const radius = Math.sqrt(-2 * Math.log(random())), angle = 2 * Math.PI * random();
    re[k] = radius * Math.cos(angle);
    im[k] = radius * Math.sin(angle);
  }
  return { re, im };
}

/** The Fourier transform, in place, of n terms `stride` apart; n is a power of two.
 * @param {Complex} array @param {number} n @param {number} start @param {number} stride */
function fourier({ re, im }, n, start, stride) {
  for (let i = 1, j = 0; i < n; i++) { // j is i with its bits reversed
    for (let bit = n >> 1; !((j ^= bit) & bit);) bit >>= 1;
    if (i >= j) continue;
    const a = start + i * stride, b = start + j * stride, x = re[a], y = im[a];
    re[a] = re[b], im[a] = im[b];
    re[b] = x, im[b] = y;
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = COSINES[k * LONGEST / half], sin = -SINES[k * LONGEST / half];
      for (let i = k; i < n; i += 2 * half) {
        const a = start + i * stride, b = a + half * stride;
        const x = cos * re[b] - sin * im[b], y = sin * re[b] + cos * im[b];
        re[b] = re[a] - x, im[b] = im[a] - y;
        re[a] += x, im[a] += y;
      }
    }
  }
}

/** A field of mean 0 on a torus, in rows of nx nodes `step` apart. Keep half of each side at most.
 * @param {Model} model @param {Complex} noise @param {number} nx @param {number} step */
export function simulate(model, noise, nx, step) {
  const n = noise.re.length, ny = n / nx, C = covariance(model);
  const array = { re: new Float64Array(n), im: new Float64Array(n) };
  function transform() {
    for (let j = 0; j < ny; j++) fourier(array, nx, j * nx, 1);
    for (let i = 0; i < nx; i++) fourier(array, ny, i, nx);
  }
  for (let k = 0; k < n; k++) {
    const i = k % nx, j = (k - i) / nx;
    array.re[k] = C(step * Math.sqrt(Math.min(i, nx - i) ** 2 + Math.min(j, ny - j) ** 2));
  }
  transform();
  for (let k = 0; k < n; k++) { // a long range leaves a few eigenvalues just below 0
    const amplitude = Math.sqrt(Math.max(0, array.re[k]) / n);
    array.re[k] = amplitude * noise.re[k];
    array.im[k] = amplitude * noise.im[k];
  }
  transform();
  return array.re;
}

/** Simulated rain on the labs' square, with a mean of 50 mm.
 * @param {Model} model @param {Complex} noise */
export function simulateRain(model, noise) {
  const torus = simulate(model, noise, 128, SIDE[1]);
  return fill((_, i, j) => 50 + torus[128 * j + i]);
}
