// Where to put gauges: an island, and the network that leaves the least kriging variance on it.

/** @import {Model, Place} from "./models.js" */
import { linspace, mean } from "./algebra.js";
import { Kriging } from "./interpolators.js";
import { distance } from "./models.js";
import { uniforms } from "./simulation.js";

/** A coast whose distance from the centre is a sum of a few waves. */
export class Island {
  /** @param {number} seed */
  constructor(seed) {
    this.random = uniforms(seed);
    this.phases = [2, 3, 4, 5, 7, 11].map((k) => ({ k, phase: 2 * Math.PI * this.random() }));
    this.coast = linspace(0, 2 * Math.PI, 181).map((angle) => ({
      x: 50 + this.#radius(angle) * Math.cos(angle),
      y: 50 + this.#radius(angle) * Math.sin(angle),
    }));
    const side = linspace(2, 98, 33);
    this.cells = side.flatMap((y) => side.map((x) => ({ x, y }))).filter((p) => this.holds(p));
  }

  /** @param {number} angle */
  #radius(angle) {
    const wave = this.phases.reduce(
      (sum, { k, phase }) => sum + Math.cos(k * angle + phase) / k,
      0,
    );
    return 36 + 13 * Math.tanh(1.3 * wave);
  }

  /** @param {Place} place */
  holds({ x, y }) {
    return Math.hypot(x - 50, y - 50) <= this.#radius(Math.atan2(y - 50, x - 50));
  }

  /** n different cells, at random. @param {number} n */
  scatter(n) {
    const left = [...this.cells];
    return Array.from(
      { length: n },
      () => left.splice(Math.floor(this.random() * left.length), 1)[0],
    );
  }
}

/** The square root of the mean kriging variance. It does not depend on the readings.
 * @param {Model} model @param {Place[]} gauges @param {Place[]} cells */
export function expectedError(model, gauges, cells) {
  const kriging = new Kriging(model, gauges.map(({ x, y }) => ({ x, y, z: 0 })));
  return Math.sqrt(mean(cells.map((cell) => kriging.variance(cell))));
}

/** Move each gauge to the middle of the cells that are nearest to it, over and over.
 * @param {Place[]} gauges @param {Place[]} cells */
function spread(gauges, cells) {
  for (let round = 0; round < 12; round++) {
    const nearest = cells.map((cell) =>
      gauges.reduce((a, b) => (distance(b, cell) < distance(a, cell) ? b : a))
    );
    gauges = gauges.map((gauge) => {
      const own = cells.filter((_, k) => nearest[k] === gauge);
      return own.length
        ? { x: mean(own.map(({ x }) => x)), y: mean(own.map(({ y }) => y)) }
        : gauge;
    });
  }
  return gauges;
}

/** The best of several evenly spread networks, then nudged for as long as that helps.
 * It is a good network, not a proven optimum.
 * @param {Model} model @param {Island} island @param {number} n */
export function searchNetwork(model, island, n) {
  let best = island.scatter(n), lowest = Infinity;
  /** @param {Place[]} gauges */
  function improves(gauges) {
    if (!gauges.every((gauge) => island.holds(gauge))) return false;
    const error = expectedError(model, gauges, island.cells);
    if (error >= lowest) return false;
    [best, lowest] = [gauges, error];
    return true;
  }
  for (let start = 0; start < 20; start++) improves(spread(island.scatter(n), island.cells));
  for (let step = 2; step >= 0.5;) {
    let moved = false;
    for (let i = 0; i < n; i++) {
      for (const [dx, dy] of [[step, 0], [-step, 0], [0, step], [0, -step]]) {
        moved = improves(best.with(i, { x: best[i].x + dx, y: best[i].y + dy })) || moved;
      }
    }
    if (!moved) step /= 2;
  }
  return best;
}
