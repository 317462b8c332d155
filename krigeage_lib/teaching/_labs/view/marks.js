// What several labs draw: maps, gauges, weights, bands and histograms.

/** @import {Grid} from "../maths/grid.js" */
/** @import {Datum, Place} from "../maths/models.js" */
/** @import {Plot} from "./plot.js" */
import { contours } from "../maths/grid.js";
import { BLUE, GRAY, INK, RED, Scale } from "./colors.js";
import { fixed } from "./dom.js";

export const RAIN = new Scale("rain", 20, 80, "mm");
export const DOUBT = new Scale("standard_deviation", 0, 14, "mm");

/** @param {Plot} plot @param {Grid} grid @param {Scale} scale @param {number} step of contours */
export function drawMap(plot, grid, scale, step) {
  plot.image(grid, scale);
  plot.paths(contours(grid, step), { stroke: "#00000030", width: 1 / plot.density }); // hairlines are quick
}

/** A line edged in white, which shows on both ends of a colour scale.
 * @param {Plot} plot @param {Place[]} line @param {string} stroke @param {number} width */
function drawCased(plot, line, stroke, width) {
  plot.paths([line], { stroke: "#ffffffc0", width: width + 2 });
  plot.paths([line], { stroke, width });
}

/** @param {Plot} plot @param {number} km */
export function drawScaleBar(plot, km = 20) {
  const { x, y } = plot.toData({ x: 10, y: plot.box.height - 9 });
  drawCased(plot, [{ x, y }, { x: x + km, y }], INK, 1.5);
  plot.text({ x, y }, `${km} km`, { dy: -10, align: "left", size: 11, halo: "white" });
}

/** Paint over all that lies outside a line. @param {Plot} plot @param {Place[]} outline @param {string} fill */
export function drawOutside(plot, outline, fill) {
  const far = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => ({ x: 1e3 * x, y: 1e3 * y }));
  plot.paths([far, outline], { fill });
  plot.paths([outline], { stroke: GRAY });
}

/** Each in the colour of its reading. @param {Plot} plot @param {Datum[]} gauges @param {Scale} [scale] */
export function drawGauges(plot, gauges, scale, radius = Math.min(6.5, 2 + plot.box.width / 75)) {
  for (const gauge of gauges) {
    const rim = radius / 5;
    plot.dot(gauge, radius + rim, { fill: INK });
    plot.dot(gauge, radius - rim / 2, {
      fill: scale?.color(gauge.z) ?? INK,
      stroke: "white",
      width: rim,
    });
  }
}

/** A line to each gauge, as thick as its weight, and red if that is negative.
 * @param {Plot} plot @param {Place} target @param {Place[]} gauges @param {number[]} weights */
export function drawSpokes(plot, target, gauges, weights) {
  weights.forEach((weight, i) => {
    if (Math.abs(weight) < 0.025) return;
    const width = Math.min(12, 0.6 + 16 * Math.abs(weight));
    drawCased(plot, [target, gauges[i]], weight < 0 ? RED : "#444444", width);
  });
}

/** Something to take hold of. @param {Plot} plot @param {Place} place @param {string} sign */
export function drawKnob(plot, place, sign = "") {
  plot.dot(place, sign ? 10 : 5, { fill: "white", stroke: RED, width: 2 });
  plot.text(place, sign, { color: RED, size: 14 });
}

/** What is not shown yet. @param {Plot} plot @param {string} hint */
export function drawCurtain(plot, hint) {
  plot.rectangle({ x: 0, y: 0 }, { x: 100, y: 100 }, { fill: "#f1f0ed" });
  plot.text({ x: 50, y: 56 }, "?", { size: 56, color: "#bbbbbb" });
  plot.text({ x: 50, y: 56 }, hint, { dy: 44, color: "#555555" });
}

/** An estimate along a line, in its 95% band.
 * @param {Plot} plot @param {(Place & {variance: number})[]} curve */
export function drawBand(plot, curve) {
  const edge = (k = 0) =>
    curve.map(({ x, y, variance }) => ({ x, y: y + k * Math.sqrt(variance) }));
  plot.paths([[...edge(1.96), ...edge(-1.96).reverse()]], { fill: `${BLUE}26` });
  plot.paths([curve], { stroke: BLUE, width: 2.5 });
}

/** Counts in equal classes across the x axis. The two outer ones take in what lies beyond.
 * @param {Plot} plot @param {number[]} values @param {number} classes */
export function histogram({ x: { low, high } }, values, classes) {
  const width = (high - low) / classes;
  const bars = Array.from({ length: classes }, (_, k) => ({ x: low + k * width, width, y: 0 }));
  for (const value of values) {
    bars[Math.min(classes - 1, Math.max(0, Math.floor((value - low) / width)))].y++;
  }
  return bars;
}

/** @param {Plot} plot @param {ReturnType<typeof histogram>} bars @param {string} fill */
export function drawBars(plot, bars, fill) {
  for (const { x, y, width } of bars) {
    plot.rectangle({ x: x + 0.05 * width, y: 0 }, { x: x + 0.95 * width, y }, { fill });
  }
}

/** Names in their colours, in a top corner.
 * @param {Plot} plot @param {Record<string, string>} colors @param {"left" | "right"} align */
export function drawLegend(plot, colors, align) {
  const corner = { x: align === "left" ? plot.x.low : plot.x.high, y: plot.y.high };
  Object.entries(colors).forEach(([name, color], k) => {
    plot.text(corner, name, {
      dx: align === "left" ? 6 : 0,
      dy: 8 + 15 * k,
      align,
      color,
      size: plot.box.width < 120 ? 10 : 12,
      halo: "white",
    });
  });
}

/** @param {number} value */
export const mm = (value) => `${fixed(value, 1)} mm`;

/** @param {Plot} plot @param {Place} place */
export function drawStar(plot, place) {
  const { x, y } = plot.toPixels(place), size = Math.min(13, 4 + plot.box.width / 40);
  const corners = Array.from({ length: 11 }, (_, k) => {
    const radius = k % 2 ? 0.45 * size : size, angle = k * Math.PI / 5;
    return plot.toData({ x: x + radius * Math.sin(angle), y: y - radius * Math.cos(angle) });
  });
  plot.paths([corners], { fill: RED, stroke: "white", width: 1.5 });
}
