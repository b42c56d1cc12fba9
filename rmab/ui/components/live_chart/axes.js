// What both pictures share. Names come from users, so text is only ever set as text.

const MARGIN = { top: 22, right: 10, bottom: 40 };
const LETTER_WIDTH = 7;
const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 8 });

function draw(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.textContent = text;
  return parent.appendChild(set(element, attributes));
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function swatch(pen) {
  const svg = draw(new DocumentFragment(), "svg", { class: "swatch", "aria-hidden": true });
  draw(svg, "path", { d: "M0 2H22", class: "line", ...stroke(pen) });
  return svg;
}

function stroke(pen) {
  return { stroke: pen.colour, "stroke-dasharray": pen.dashes };
}

function formatted(value, isShare = false, digits = 12) {
  const rounded = Number((isShare ? 100 * value : value).toPrecision(digits)) || 0;
  return NUMBERS.format(rounded) + (isShare ? "%" : "");
}

// About `count` round numbers in a range, at least `finest` apart.
function ticks([low, high], count, finest = 0) {
  const rough = Math.max((high - low) / count, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const first = Math.ceil(low / gap);
  return Array.from({ length: Math.floor(high / gap) - first + 1 }, (_, at) => (first + at) * gap);
}

function scale([low, high], start, end) {
  const place = (value) => start + ((value - low) / (high - low)) * (end - start);
  place.invert = (pixel) => low + ((pixel - start) / (end - start)) * (high - low);
  return place;
}

// Clear a picture and draw its axes. Returns its scales and the edges of its plot.
function axes(svg, across, up) {
  const { width, height } = svg.getBoundingClientRect();
  const levels = ticks(up.range, 7).map((value) => [value, formatted(value, up.isShare)]);
  const longest = Math.max(...levels.map(([, text]) => text.length));
  const left = (up.title ? 28 : 10) + LETTER_WIDTH * longest;
  const [right, top, bottom] = [width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const [x, y] = [scale(across.range, left, right), scale(up.range, bottom, top)];
  svg.replaceChildren();
  for (const [value, text] of levels) {
    draw(svg, "path", { d: `M${left} ${y(value)}H${right}`, class: "grid" });
    draw(svg, "text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, text);
  }
  const centred = { "text-anchor": "middle" };
  for (const value of ticks(across.range, Math.max(3, width / 55), across.finest)) {
    draw(svg, "text", { x: x(value), y: bottom + 17, ...centred }, formatted(value));
  }
  draw(svg, "text", { x: (left + right) / 2, y: height - 4, ...centred }, across.title);
  const upright = `translate(11 ${(top + bottom) / 2}) rotate(-90)`;
  if (up.title) draw(svg, "text", { transform: upright, ...centred }, up.title);
  return { x, y, left, right, top, bottom };
}

// Where a step falls among the steps that have values: the two beside it, and the later's weight.
function between(steps, step) {
  const before = Math.max(
    0,
    steps.findLastIndex((each) => each <= step),
  );
  const after = Math.min(before + 1, steps.length - 1);
  const weight = after > before ? (step - steps[before]) / (steps[after] - steps[before]) : 0;
  return { before, after, weight: Math.max(0, weight) };
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
