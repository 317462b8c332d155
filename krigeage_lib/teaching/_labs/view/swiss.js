// The map of the Swiss rain gauges, which two labs share.

/** @import {Datum, Place} from "../maths/models.js" */
import { Scale } from "./colors.js";

/** @typedef {{data: Datum[], outline: Place[]}} Scene what scenes.py sends */

export const SWISS_RAIN = new Scale("rain", 0, 60, "mm");

/** A panel that just holds the outline. @param {Scene} scene */
export function swissMap({ outline }) {
  const extent = (values = [0]) => ({
    low: Math.min(...values) - 2,
    high: Math.max(...values) + 2,
  });
  return {
    x: extent(outline.map(({ x }) => x)),
    y: extent(outline.map(({ y }) => y)),
    scale: SWISS_RAIN,
    main: true,
  };
}
