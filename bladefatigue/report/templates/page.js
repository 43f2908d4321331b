"use strict";
const pointing = JSON.parse(document.getElementById("pointing").textContent);
const pointer = document.getElementById("pointer");
const COVERS = 0.8; // pixels by which an element's edge is drawn over its neighbours
const REACH = 8; // pixels within which the nearest element is taken

function unpack(text, Type) {
  return new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

// The distance in pixels from (x, y) to a polygon, or 0 inside it.
function distance(view, index, x, y, scaleX, scaleY) {
  const start = 2 * view.corners * index;
  let nearest = Infinity;
  let inside = false;
  for (let corner = 0; corner < view.corners; corner++) {
    const from = start + 2 * corner;
    const to = start + 2 * ((corner + 1) % view.corners);
    const ax = (view.xy[from] - x) * scaleX;
    const ay = (view.xy[from + 1] - y) * scaleY;
    const dx = (view.xy[to] - x) * scaleX - ax;
    const dy = (view.xy[to + 1] - y) * scaleY - ay;
    if (ay > 0 !== ay + dy > 0 && ax - (ay * dx) / dy > 0) inside = !inside;
    const along = Math.min(1, Math.max(0, -(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0));
    nearest = Math.min(nearest, (ax + along * dx) ** 2 + (ay + along * dy) ** 2);
  }
  return inside ? 0 : Math.sqrt(nearest);
}

// The element that is seen under the pointer, which is the worst one there; failing that, the nearest.
function elementAt(views, box, event) {
  const scaleX = box.width / pointing.steps;
  const scaleY = box.height / pointing.steps;
  const x = (event.clientX - box.left) / scaleX;
  const y = (event.clientY - box.top) / scaleY;
  const view = views.find(({ frame }) => x >= frame[0] && y >= frame[1] && x <= frame[2] && y <= frame[3]);
  if (!view) return undefined;
  view.xy ??= unpack(view.polygons, Int16Array);
  view.numbers ??= unpack(view.elements, Int32Array);
  let found;
  let nearest = REACH;
  for (let index = view.numbers.length - 1; index >= 0 && nearest > COVERS; index--) {
    const away = distance(view, index, x, y, scaleX, scaleY);
    if (away < nearest) [found, nearest] = [view.numbers[index], away];
  }
  return found;
}

function describe(section, element) {
  section.lives ??= section.life.split(" ");
  section.damages ??= section.damage.split(" ");
  const [layer, material] = section.layers[section.layer[element]];
  const state = section.shades[section.shade[element]][1];
  const mode = section.modes[section.group[element]];
  const lines = [`Layer ${layer}`, `Material ${material}`];
  if (mode === undefined) return [...lines, `No life: ${state}`];
  return [...lines, `Life ${section.lives[element]} years: ${state}`, `Damage ${section.damages[element]}, ${mode} mode`];
}

function show(figure, event) {
  const section = pointing.sections[figure.dataset.section];
  const box = figure.querySelector("svg").getBoundingClientRect();
  const element = elementAt(section.views[figure.dataset.drawing], box, event);
  pointer.hidden = element === undefined;
  if (pointer.hidden) return;
  const line = (text) => Object.assign(document.createElement("div"), { textContent: text });
  pointer.replaceChildren(...describe(section, element).map(line));
  pointer.style.borderLeftColor = section.shades[section.shade[element]][0];
  const beside = (at, size, room) => `${at + 16 + size < room ? at + 16 : Math.max(0, at - 16 - size)}px`;
  pointer.style.left = "0";
  pointer.style.top = beside(event.clientY, pointer.offsetHeight, innerHeight);
  pointer.style.left = beside(event.clientX, pointer.offsetWidth, document.documentElement.clientWidth);
}

for (const figure of document.querySelectorAll("figure[data-drawing]")) {
  for (const kind of ["pointermove", "pointerdown"]) figure.addEventListener(kind, (event) => show(figure, event));
  figure.addEventListener("pointerleave", (event) => (pointer.hidden ||= event.pointerType !== "touch"));
}
addEventListener("scroll", () => (pointer.hidden = true));

// A link to a hot spot opens it, and everything is open on paper.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}
reveal(location.hash);
for (const link of document.querySelectorAll("a")) link.addEventListener("click", () => reveal(link.hash));

let closed = [];
addEventListener("beforeprint", () => {
  closed = [...closed, ...document.querySelectorAll("details:not([open])")];
  for (const details of closed) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of closed.splice(0)) details.open = false;
});
