"use strict";
const tips = JSON.parse(document.getElementById("tips").textContent);
const pointer = document.getElementById("pointer");
const COVERS = 0.8; // pixels by which a polygon's edge is drawn over its neighbours
const REACH = 8; // pixels within which the nearest polygon is taken

const numbers = (text) => text.match(/-?\d+/g)?.map(Number) ?? [];

// The polygons of a pair of axes, the uppermost first. A path holds each as its first corner and the steps from there.
function polygonsOf(panel) {
  const paths = [...panel.querySelectorAll("path[data-tips]")];
  return paths.flatMap((path) => {
    const tipNumbers = numbers(path.dataset.tips);
    return path.getAttribute("d").split("M").slice(1).map((text, index) => {
      const xy = numbers(text);
      for (let at = 2; at < xy.length; at++) xy[at] += xy[at - 2];
      return { xy, tip: tipNumbers[index] };
    });
  }).reverse();
}

// The distance from (x, y) to a polygon, or 0 inside it.
function distance(xy, x, y) {
  let nearest = Infinity;
  let inside = false;
  for (let from = 0; from < xy.length; from += 2) {
    const to = (from + 2) % xy.length;
    const [ax, ay, dx, dy] = [xy[from] - x, xy[from + 1] - y, xy[to] - xy[from], xy[to + 1] - xy[from + 1]];
    if (ay > 0 !== ay + dy > 0 && ax - (ay * dx) / dy > 0) inside = !inside;
    const along = Math.min(1, Math.max(0, -(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0));
    nearest = Math.min(nearest, (ax + along * dx) ** 2 + (ay + along * dy) ** 2);
  }
  return inside ? 0 : Math.sqrt(nearest);
}

// The polygon that is seen under the pointer, which is the worst one there; failing that, the nearest.
function tipAt(svg, event) {
  const toScreen = svg.getScreenCTM();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
  const panel = [...svg.querySelectorAll("g[data-frame]")].find((one) => {
    const [left, top, right, bottom] = numbers(one.dataset.frame);
    return x >= left && y >= top && x <= right && y <= bottom;
  });
  if (!panel) return undefined;
  let found;
  let nearest = svg.id === "figure-blade" ? 2 : REACH; // a blank stretch of the blade has no life to tell
  for (const { xy, tip } of (panel.polygons ??= polygonsOf(panel))) {
    const pixels = distance(xy, x, y) * toScreen.a;
    if (pixels < nearest) [found, nearest] = [tip, pixels];
    if (nearest <= COVERS) break;
  }
  return found;
}

// What is known of the element under the pointer. A table's columns are texts, with a space between entries.
function elementAt(figure, event) {
  const tip = tipAt(figure.querySelector("svg"), event);
  if (tip === undefined) return undefined;
  const table = tips.tables[figure.dataset.tips];
  const entry = (name) => ((table.split ??= {})[name] ??= table[name].split(" "))[tip];
  const [number, section, layer, material] = table.layers[entry("layer")];
  const [colour, state] = tips.shades[entry("shade")];
  const lines = [
    figure.id === "blade" && `Section ${section}`,
    `Layer ${layer}`,
    `Material ${material}`,
    entry("mode") ? `Life ${entry("life")} years: ${state}` : `No life: ${state}`,
    entry("mode") && `Damage ${entry("damage")}, ${entry("mode")} mode`,
    entry("corner") && `At the corner: ${entry("corner")} years, a detail that sets no life`,
  ];
  return { number, colour, lines: lines.filter(Boolean) };
}

function show(figure, event) {
  const element = elementAt(figure, event);
  pointer.hidden = !element;
  if (pointer.hidden) return;
  const line = (text) => Object.assign(document.createElement("div"), { textContent: text });
  pointer.replaceChildren(...element.lines.map(line));
  pointer.style.borderLeftColor = element.colour;
  const beside = (at, size, room) => `${at + 16 + size < room ? at + 16 : Math.max(0, at - 16 - size)}px`;
  pointer.style.left = "0";
  pointer.style.top = beside(event.clientY, pointer.offsetHeight, innerHeight);
  pointer.style.left = beside(event.clientX, pointer.offsetWidth, document.documentElement.clientWidth);
}

for (const figure of document.querySelectorAll("figure[data-tips]")) {
  for (const kind of ["pointermove", "pointerdown"]) figure.addEventListener(kind, (event) => show(figure, event));
  figure.addEventListener("pointerleave", (event) => (pointer.hidden ||= event.pointerType !== "touch"));
}
addEventListener("scroll", () => (pointer.hidden = true), true);

// A link opens what it leads to, and so does a click on the blade. A touch there only tells the life.
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  for (let node = target; node; node = node.parentElement) if (node instanceof HTMLDetailsElement) node.open = true;
  target?.scrollIntoView();
}
reveal(location.hash);
for (const link of document.querySelectorAll("a")) link.addEventListener("click", () => reveal(link.hash));
document.getElementById("blade")?.addEventListener("click", (event) => {
  const element = event.pointerType !== "touch" && elementAt(event.currentTarget, event);
  if (element) reveal((location.hash = `#section-${element.number}`));
});

// Everything is open on paper.
let closed = [];
addEventListener("beforeprint", () => {
  closed = [...closed, ...document.querySelectorAll("details:not([open])")];
  for (const details of closed) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of closed.splice(0)) details.open = false;
});
