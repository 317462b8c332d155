/**
 * Make an element at the end of `parent`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent @param {Tag} tag @param {object} properties
 */
export function add(parent, tag, properties = {}) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  // Or JupyterLab would take the keys, and X would cut the cell. A mark on a parent is not enough.
  element.dataset.lmSuppressShortcuts = "true";
  return parent.appendChild(element);
}

/** Change a text only if it differs, which spares the browser a layout.
 * @param {Element} element @param {string} text */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A number with a true minus sign, and no negative zero. @param {number} value */
export const fixed = (value, digits = 0) =>
  (Number(value.toFixed(digits)) + 0).toFixed(digits).replace("-", "−");
