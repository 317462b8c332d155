// The course's colours (Okabe and Ito), and colour scales that survive colour blindness.

export const BLUE = "#0072b2";
export const RED = "#d55e00";
export const ORANGE = "#e69f00";
export const GREEN = "#009e73";
export const INK = "#222222";
export const GRAY = "#777777";
export const PALE = "#e3e3e3";
export const SEA = "#eaf3fa";

const RAMPS = {
  value: "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725", // viridis
  doubt: "fffaf3 fde0b4 fca572 ee6a5e b73779 721f81 2c115f",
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
