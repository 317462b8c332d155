// The course's colours (Okabe and Ito), and colour scales that survive colour blindness.

export const BLUE = "#0072b2";
export const RED = "#d55e00";
export const ORANGE = "#e69f00";
export const GREEN = "#009e73";
export const INK = "#222222";
export const GRAY = "#777777";
export const PALE = "#e3e3e3";
export const SEA = "#eaf3fa";

/** The first two are those of `kl.plot.CMAPS`. */
const RAMPS = {
  rain: "ffffd9 edf8b1 c6e9b4 7ecdbb 40b5c4 1d90c0 225da8 243392 081d58",
  standard_deviation:
    "fcfdbf fecf92 fe9f6d f7705c de4968 b5367a 8c2981 641a80 3b0f70 140e36 000004",
  signed: "2166ac 92c5de ffffff f4a582 b2182b",
};

export class Scale {
  /** @param {keyof typeof RAMPS} ramp @param {number} low @param {number} high @param {string} label */
  constructor(ramp, low, high, label) {
    const stops = RAMPS[ramp].split(" ");
    const channel = (stop = 0, c = 0) => parseInt(stops[stop].slice(2 * c, 2 * c + 2), 16);
    this.low = low;
    this.high = high;
    this.label = label;
    this.gradient = `linear-gradient(to right, #${stops.join(", #")})`;
    this.table = Array.from({ length: 256 }, (_, k) => {
      const t = k / 256 * (stops.length - 1), i = Math.floor(t);
      return [0, 1, 2].map((c) =>
        Math.round(channel(i, c) + (t - i) * (channel(i + 1, c) - channel(i, c)))
      );
    });
  }

  /** Beyond its ends, the scale keeps their colours. @param {number} value */
  rgb(value) {
    const k = Math.floor(256 * (value - this.low) / (this.high - this.low));
    return this.table[Math.min(255, Math.max(0, k))];
  }

  /** @param {number} value */
  color(value) {
    return `rgb(${this.rgb(value)})`;
  }
}
