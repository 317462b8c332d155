// Simple and ordinary kriging, and inverse distance.

/** @import {Datum, Model, Place} from "./models.js" */
import { backward, cholesky, dot, forward } from "./algebra.js";
import { fill } from "./grid.js";
import { covariance, distance } from "./models.js";

/** With C = L Lᵀ, every formula is made of u = L⁻¹ 1 and v = L⁻¹ c₀. */
export class Kriging {
  /**
   * @param {Model} model
   * @param {Datum[]} data
   * @param {{mean?: number, noise?: number}} options A known mean makes it simple kriging.
   *   The noise is the variance of the measurement error.
   */
  constructor(model, data, { mean, noise = 0 } = {}) {
    const C = covariance(model);
    this.C = C;
    this.data = data;
    this.xs = Float64Array.from(data, ({ x }) => x);
    this.ys = Float64Array.from(data, ({ y }) => y);
    this.matrix = data.map((a) => data.map((b) => C(distance(a, b)) + (a === b ? noise : 0)));
    this.L = cholesky(this.matrix);
    const u = forward(this.L, new Float64Array(data.length).fill(1));
    const w = forward(this.L, Float64Array.from(data, ({ z }) => z));
    const m = mean ?? dot(u, w) / dot(u, u);
    this.u = u;
    this.mean = m;
    this.meanVariance = mean === undefined ? 1 / dot(u, u) : 0;
    this.dual = backward(this.L, w.map((value, i) => value - m * u[i])); // C⁻¹ (z - m)
    this.buffer = new Float64Array(data.length);
  }

  /** c₀, valid until the next call. @param {Place} target */
  #toTarget({ x, y }) {
    const { C, xs, ys, buffer } = this;
    for (let i = 0; i < xs.length; i++) {
      const dx = xs[i] - x, dy = ys[i] - y;
      buffer[i] = C(Math.sqrt(dx * dx + dy * dy));
    }
    return buffer;
  }

  /** v = L⁻¹ c₀. @param {Place} target */
  whiten(target) {
    return forward(this.L, this.#toTarget(target).slice());
  }

  /** m + c₀ᵀ C⁻¹ (z - m). @param {Place} target */
  estimate(target) {
    return this.mean + dot(this.#toTarget(target), this.dual);
  }

  /** That of simple kriging, plus the price of an unknown mean. @param {Place} target */
  variance(target) {
    return this.#variance(this.#toTarget(target));
  }

  /** The estimate and its standard deviation over the labs' square, which share each c₀. */
  maps() {
    const deviations = fill(() => 0);
    const estimates = fill((place, i, j) => {
      const c = this.#toTarget(place), estimate = this.mean + dot(c, this.dual);
      deviations.values[j * deviations.xs.length + i] = Math.sqrt(this.#variance(c));
      return estimate;
    });
    return { estimates, deviations };
  }

  /** @param {Float64Array} c c₀, which is overwritten */
  #variance(c) {
    const v = forward(this.L, c);
    return Math.max(0, this.C(0) - dot(v, v) + (1 - dot(this.u, v)) ** 2 * this.meanVariance);
  }

  /** λ = C⁻¹ (c₀ - μ). @param {Place} target */
  weights(target) {
    const v = this.whiten(target), mu = (dot(this.u, v) - 1) * this.meanVariance;
    return Array.from(backward(this.L, v.map((value, i) => value - mu * this.u[i])));
  }

  /** For each datum left out in turn: observed minus predicted, and its variance. */
  leaveOneOut() {
    return this.data.map((_, i) => {
      const column = forward(this.L, this.u.map((_, j) => Number(i === j)));
      const variance = 1 / (dot(column, column) - dot(column, this.u) ** 2 * this.meanVariance);
      return { error: this.dual[i] * variance, variance };
    });
  }
}

/** λᵢ in proportion to 1 / distanceᵖ. */
export class InverseDistance {
  /** @param {number} power a multiple of 1/2 @param {Datum[]} data */
  constructor(power, data) {
    this.power = power;
    this.data = data;
  }

  /** On a datum it is huge, not infinite. @param {Place} datum @param {Place} target */
  #pull(datum, target) {
    const nearness = 1 / (distance(datum, target) || 1e-30), { power } = this;
    let pull = Number.isInteger(power) ? 1 : Math.sqrt(nearness);
    for (let k = 1; k <= power; k++) pull *= nearness; // much quicker than Math.pow
    return pull;
  }

  /** @param {Place} target */
  weights(target) {
    const pulls = this.data.map((datum) => this.#pull(datum, target));
    const total = pulls.reduce((a, b) => a + b);
    return pulls.map((pull) => pull / total);
  }

  /** @param {Place} target */
  estimate(target) {
    let sum = 0, total = 0;
    for (const datum of this.data) {
      const pull = this.#pull(datum, target);
      sum += pull * datum.z;
      total += pull;
    }
    return sum / total;
  }
}
