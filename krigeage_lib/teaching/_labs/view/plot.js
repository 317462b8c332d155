// One panel of a lab: a canvas that is drawn on in the units of the data.

/** @import {Grid} from "../maths/grid.js" */
/** @import {Place} from "../maths/models.js" */
/** @import {Scale} from "./colors.js" */
import { GRAY, INK, PALE } from "./colors.js";
import { add, fixed, write } from "./dom.js";

/**
 * @typedef {{low: number, high: number, label?: string, ticks?: number[]}} Axis
 * @typedef {{stroke?: string, fill?: string, width?: number, dash?: number[]}} Style
 * @typedef {object} Panel
 * @property {string} title
 * @property {number} span its width, in twelfths of the lab's
 * @property {boolean} [main] whether it keeps the whole width on a phone
 * @property {boolean} [tall] whether it takes two rows
 * @property {Axis} [x] without labels it is a map; by default, of the labs' square
 * @property {Axis} [y]
 * @property {number} [aspect] height / width
 * @property {Scale} [scale]
 */

const SQUARE = { low: 0, high: 100 };

/** Round numbers along an axis. @param {Axis} axis @param {number} most */
function ticksOf({ low, high, ticks }, most) {
  const least = (high - low) / Math.max(2, most), decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((k) => k * decade >= least) ?? 10);
  const first = Math.ceil(low / step), length = Math.floor(high / step + 1e-9) - first + 1;
  return ticks ?? Array.from({ length }, (_, k) => (first + k) * step);
}

export class Plot {
  /** @param {Element} parent @param {Panel} panel */
  constructor(parent, { title, span, main, tall, x = SQUARE, y = SQUARE, aspect, scale }) {
    const figure = add(parent, "div", { className: main ? "panel main" : "panel" });
    figure.style.setProperty("--span", String(span));
    figure.classList.toggle("tall", Boolean(tall));
    this.caption = add(figure, "div", { className: "title", textContent: title });
    this.stage = add(figure, "div", { className: "stage" });
    this.stage.style.aspectRatio = String(1 / (aspect ?? (y.high - y.low) / (x.high - x.low)));
    this.canvas = add(this.stage, "canvas", { role: "img", ariaLabel: title });
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.pixels = new OffscreenCanvas(1, 1);
    this.density = 1; // of the canvas, in pixels to a CSS pixel
    this.x = x;
    this.y = y;
    this.box = { left: 0, top: 0, width: 1, height: 1 };
    this.key = add(figure, "div", { className: "key" });
    if (scale) this.showScale(scale);
  }

  /** @param {Scale} scale */
  showScale({ low, high, label, gradient }) {
    if (this.key.title === `${low} to ${high} ${label}`) return;
    this.key.title = `${low} to ${high} ${label}`;
    this.key.replaceChildren(fixed(low));
    add(this.key, "i").style.background = gradient;
    this.key.append(`${fixed(high)} ${label}`);
  }

  /** Fit the canvas to the room that the page gives it. */
  resize() {
    const { clientWidth: width, clientHeight: height } = this.stage;
    this.density = devicePixelRatio;
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    const [left, right, top, bottom] = this.x.label
      ? [this.y.label ? 48 : 10, 12, 8, 34]
      : [0, 0, 0, 0];
    this.box = { left, top, width: width - left - right, height: height - top - bottom };
  }

  /** In CSS pixels from the corner of the canvas. @param {Place} place */
  toPixels({ x, y }) {
    const { left, top, width, height } = this.box;
    return {
      x: left + width * (x - this.x.low) / (this.x.high - this.x.low),
      y: top + height * (this.y.high - y) / (this.y.high - this.y.low),
    };
  }

  /** @param {Place} pixel */
  toData({ x, y }) {
    const { left, top, width, height } = this.box;
    return {
      x: this.x.low + (this.x.high - this.x.low) * (x - left) / width,
      y: this.y.high - (this.y.high - this.y.low) * (y - top) / height,
    };
  }

  /** Start a frame: wipe the panel and draw its axes. @param {string} [title] */
  clear(title) {
    if (this.density !== devicePixelRatio) this.resize(); // the page has been zoomed
    if (title) write(this.caption, this.canvas.ariaLabel = title);
    const { pen, box: { left, top, width, height } } = this;
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";
    if (!this.x.label) return;
    const name = (tick = 0) => fixed(tick, Number.isInteger(tick) ? 0 : 1);
    for (const x of ticksOf(this.x, width / 45)) {
      this.text({ x, y: this.y.low }, name(x), { dy: 10, color: GRAY });
    }
    for (const y of this.y.label ? ticksOf(this.y, height / 30) : [0]) {
      this.level(y, { stroke: y ? PALE : GRAY });
      if (this.y.label) {
        this.text({ x: this.x.low, y }, name(y), { dx: -5, align: "right", color: GRAY });
      }
    }
    pen.fillStyle = INK;
    pen.textAlign = "center";
    pen.fillText(this.x.label, left + width / 2, top + height + 26);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.y.label ?? "", -top - height / 2, 8);
    pen.restore();
    pen.rect(left - 7, top - 7, width + 14, height + 10);
    pen.clip();
  }

  /** @param {Style} style */
  #paint({ stroke, fill, width = 1, dash = [] }) {
    const { pen } = this;
    if (fill) pen.fillStyle = fill, pen.fill("evenodd");
    if (!stroke) return;
    pen.strokeStyle = stroke;
    pen.lineWidth = width;
    pen.setLineDash(dash);
    pen.stroke();
  }

  /** Lines through places, or polygons if filled. @param {Place[][]} paths @param {Style} style */
  paths(paths, style) {
    this.pen.beginPath();
    for (const path of paths) {
      for (let i = 0; i < path.length; i++) {
        const { x, y } = this.toPixels(path[i]);
        if (i) this.pen.lineTo(x, y);
        else this.pen.moveTo(x, y);
      }
    }
    this.#paint(style);
  }

  /** A horizontal line. @param {number} y @param {Style} style */
  level(y, style) {
    this.paths([[{ x: this.x.low, y }, { x: this.x.high, y }]], style);
  }

  /** @param {Place} a @param {Place} b two opposite corners @param {Style} style */
  rectangle(a, b, style) {
    this.paths([[a, { x: b.x, y: a.y }, b, { x: a.x, y: b.y }, a]], style);
  }

  /** A rectangle with no edge, of which there may be a thousand.
   * @param {Place} a @param {Place} b @param {string} color */
  tile(a, b, color) {
    const from = this.toPixels(a), to = this.toPixels(b);
    this.pen.fillStyle = color;
    this.pen.fillRect(from.x, from.y, to.x - from.x, to.y - from.y);
  }

  /** @param {Place} place @param {number} radius in pixels @param {Style} style */
  dot(place, radius, style) {
    const { x, y } = this.toPixels(place);
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.#paint(style);
  }

  /** Thousands of small squares. @param {Place[]} places @param {number} size @param {string} color */
  specks(places, size, color) {
    this.pen.fillStyle = color;
    for (const place of places) {
      const { x, y } = this.toPixels(place);
      this.pen.fillRect(x - size / 2, y - size / 2, size, size);
    }
  }

  /** @param {Place} place @param {string} text
   * @param {{dx?: number, dy?: number, align?: CanvasTextAlign, color?: string, size?: number,
   *   halo?: string}} style */
  text(place, text, { dx = 0, dy = 0, align = "center", color = INK, size = 12, halo } = {}) {
    const { pen } = this, { x, y } = this.toPixels(place);
    pen.font = `${halo ? "bold " : ""}${size}px system-ui, sans-serif`;
    Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: color });
    if (halo) {
      Object.assign(pen, { strokeStyle: halo, lineWidth: 3 }).setLineDash([]);
      pen.strokeText(text, x + dx, y + dy);
    }
    pen.fillText(text, x + dx, y + dy);
  }

  /** A grid that covers the panel, in colours. @param {Grid} grid @param {Scale} scale */
  image({ xs, ys, values }, scale) {
    const image = new ImageData(xs.length, ys.length), { data } = image;
    for (let k = 0; k < values.length; k++) {
      const rgb = scale.rgb(values[k]);
      data[4 * k] = rgb[0],
        data[4 * k + 1] = rgb[1],
        data[4 * k + 2] = rgb[2],
        data[4 * k + 3] = 255;
    }
    if (this.pixels.width !== xs.length || this.pixels.height !== ys.length) {
      this.pixels = new OffscreenCanvas(xs.length, ys.length);
    }
    this.pixels.getContext("2d")?.putImageData(image, 0, 0);
    const { pen, box: { left, top, width, height } } = this;
    pen.save();
    pen.transform(1, 0, 0, -1, left, top + height); // the first row is the lowest
    pen.drawImage(this.pixels, 0.5, 0.5, xs.length - 1, ys.length - 1, 0, 0, width, height);
    pen.restore();
  }
}
