// @ts-check
// Says what a map holds under the mouse, a finger, or a cursor moved with the arrow keys.

/**
 * @typedef {[x: number, y: number, name: string, text: string]} Spot
 * @typedef {{first: number[], step: number[], rows: string[][]}} Grid
 * @typedef {{sentence: string[], grid: Grid | null, stations: Spot[], targets: Spot[]}} Readings
 */

/** @type {Readings} */
const readings = JSON.parse(document.querySelector("script.readings")?.textContent ?? "");

/** Put the numbers of "12.1|9.8|14.4" in the gaps of the sentence.
 * @param {string} numbers */
function worded(numbers) {
  const each = numbers.split("|");
  return numbers && readings.sentence.map((part, k) => part + (each[k] ?? "")).join("");
}

/** The estimate of the cell that holds a place, or "" if there is none.
 * @param {number} x
 * @param {number} y */
function estimateAt(x, y) {
  if (!readings.grid) return "";
  const { first, step, rows } = readings.grid;
  const row = rows[Math.round((y - first[1]) / step[1])];
  return worded(row?.[Math.round((x - first[0]) / step[0])] ?? "");
}

/** @param {Spot[]} spots
 * @param {number} x
 * @param {number} y
 * @param {number} reach */
function nearest(spots, x, y, reach) {
  let found = null;
  for (const spot of spots) {
    const distance = Math.hypot(spot[0] - x, spot[1] - y);
    if (distance <= reach) [found, reach] = [spot, distance];
  }
  return found;
}

/** @param {string} tag
 * @param {string} text Set as text, so that a name is never read as HTML. */
function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** @param {HTMLElement} map Holds the picture, a cursor and a tip. */
function watch(map) {
  const [west, south, east, north] = JSON.parse(map.dataset.edges ?? "");
  const [, cursor, tip] = /** @type {HTMLElement[]} */ ([...map.children]);
  let [across, down] = [0.5, 0.5]; // shares of the picture

  /** @param {number} pixels How near a station must be. */
  function show(pixels) {
    const [x, y] = [west + across * (east - west), north - down * (north - south)];
    const reach = (pixels * (east - west)) / map.clientWidth;
    const station = nearest(readings.stations, x, y, reach);
    const target = nearest(readings.targets, x, y, reach);
    const estimate = target ? worded(target[3]) : estimateAt(x, y);
    tip.replaceChildren();
    if (station) tip.append(element("strong", station[2]), element("p", station[3]));
    if (target) tip.append(element("strong", target[2]));
    if (estimate) tip.append(element("p", estimate));
    map.classList.toggle("pointed", tip.hasChildNodes());

    const [atX, atY] = station ?? target ?? [x, y];
    const left = ((atX - west) / (east - west)) * map.clientWidth;
    const top = ((north - atY) / (north - south)) * map.clientHeight;
    Object.assign(cursor.style, { left: `${left}px`, top: `${top}px` });
    const above = top - tip.offsetHeight - 16; // where a hand does not hide it
    const room = map.clientWidth - tip.offsetWidth;
    tip.style.left = `${Math.max(0, Math.min(left - tip.offsetWidth / 2, room))}px`;
    tip.style.top = `${above + map.getBoundingClientRect().top < 0 ? top + 24 : above}px`;
  }

  /** @param {PointerEvent} event */
  function point(event) {
    const box = map.getBoundingClientRect();
    across = (event.clientX - box.left) / box.width;
    down = (event.clientY - box.top) / box.height;
    show(event.pointerType === "touch" ? 14 : 6);
  }

  const hide = () => map.classList.remove("pointed");
  map.addEventListener("pointermove", point);
  map.addEventListener("pointerdown", point);
  map.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  map.addEventListener("pointercancel", hide);
  document.addEventListener("pointerdown", hide, { capture: true });
  map.addEventListener("blur", () => map.matches(":hover") || hide());
  map.addEventListener("keydown", (event) => {
    const way = ["ArrowRight", "ArrowDown", "ArrowLeft", "ArrowUp"].indexOf(event.key);
    if (event.key === "Escape") hide();
    if (way < 0) return;
    event.preventDefault();
    across = Math.min(1, Math.max(0, across + 0.01 * Math.cos((way * Math.PI) / 2)));
    down = Math.min(1, Math.max(0, down + 0.01 * Math.sin((way * Math.PI) / 2)));
    show(6);
  });
}

for (const map of document.querySelectorAll("div.map")) watch(/** @type {HTMLElement} */ (map));
document.body.classList.add("interactive");
