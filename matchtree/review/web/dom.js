// Building elements. Strings only ever become text nodes or attributes, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const panel = (id, title, tools, ...content) =>
  html("section", { class: "panel", id }, html("header", {}, html("h2", {}, title), tools), ...content);

export const smallButton = (label, onclick, attributes = {}) =>
  html("button", { class: "small", type: "button", onclick, ...attributes }, label);

// Text that is written again cannot be selected, so only a change is written.
export const setText = (element, text) => element.textContent !== text && (element.textContent = text);

export const signed = (value, digits = 1) => `${value < 0 ? "\u2212" : "+"}${Math.abs(value).toFixed(digits)}`;
export const percent = (share) => `${(100 * share).toFixed(share > 0.99 && share < 1 ? 1 : 0)}%`;
export const toDegrees = (angle) => (Math.atan2(Math.sin(angle), Math.cos(angle)) * 180) / Math.PI;
export const poseWords = ([x, y, heading]) => `${x.toFixed(2)} m, ${y.toFixed(2)} m, ${Math.round(toDegrees(heading))}°`;

export function table(headings, rows) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("table", {}, row("th", headings), rows.map((cells) => row("td", cells)));
}

export const seconds = (time, digits = 1) => `${time.toFixed(digits)} s`;

// Scroll only this holder, where scrollIntoView would move the whole page too.
export function keepInSight(holder, element) {
  const [inner, outer] = [element.getBoundingClientRect(), holder.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    holder.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}

// How many of the sorted numbers are at most `limit`.
export function countUpTo(sorted, limit) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
