// Each policy's outcome over time. Returns a function that shows the curves up to a step.
function drawCurves(figure, data, hidden) {
  const { title, isShare } = data.curves;
  const lines = data.curves.lines.filter((line) => !hidden.has(line.name));
  const svg = set(figure.querySelector("svg"), { "aria-label": data.curves.alt });
  figure.querySelector("figcaption").textContent = title;
  const steps = { title: data.stepTitle, range: data.last > 1 ? [1, data.last] : [0, 2], finest: 1 };
  const plot = axes(svg, steps, { range: outcomeRange(lines), isShare });
  if (data.change) markChange(svg, plot, data.change);

  const shown = draw(draw(svg, "clipPath", { id: "so-far" }), "rect", { height: "100%" });
  const soFar = draw(svg, "g", { "clip-path": "url(#so-far)" });
  const points = (line, values) => values.map((y, at) => `${plot.x(line.steps[at])},${plot.y(y)}`);
  for (const line of lines.filter((each) => each.low)) {
    const outline = [...points(line, line.high), ...points(line, line.low).reverse()];
    draw(soFar, "polygon", { points: outline.join(" "), class: "band", fill: line.colour });
  }
  for (const line of lines) {
    const path = points(line, line.mean).join(" ");
    draw(soFar, "polyline", { points: path, class: "line", ...stroke(line) });
  }
  const heads = lines.map((line) => draw(svg, "circle", { r: 3.5, fill: line.colour }));

  let reached = 1;
  offerReadout(figure, plot, data, lines, () => reached);
  return (step) => {
    reached = step;
    set(shown, { width: plot.x(step) });
    lines.forEach((line, at) => {
      set(heads[at], { cx: plot.x(step), cy: plot.y(outcomeAt(line, step)) });
    });
  };
}

function outcomeRange(lines) {
  const values = lines.flatMap((line) => [...(line.low ?? line.mean), ...(line.high ?? [])]);
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const pad = 0.05 * (high - low) || 0.05 * Math.abs(high) || 1;
  return [low - pad, high + pad];
}

function outcomeAt(line, step) {
  const { before, after, weight } = between(line.steps, step);
  return line.mean[before] + weight * (line.mean[after] - line.mean[before]);
}

function outcomeText(line, step, isShare) {
  const value = outcomeAt(line, step);
  const wholeDigits = Math.abs(value).toFixed().length;
  return `${line.name} ${formatted(value, isShare, Math.max(3, wholeDigits))}`;
}

function markChange(svg, { x, top, bottom, right }, change) {
  const [start, end] = [x(change.start), x(change.end)].map((at) => Math.min(at, right));
  draw(svg, "rect", { x: start, y: top, width: end - start, height: bottom - top, class: "spread" });
  draw(svg, "path", { d: `M${start} ${top}V${bottom}`, class: "guide" });
  const anchor = start > right - 60 ? "end" : "middle";
  draw(svg, "text", { x: start, y: top - 6, "text-anchor": anchor }, change.title);
}

// Under the pointer, list every policy's outcome, best first.
function offerReadout(figure, plot, data, lines, reached) {
  const [svg, readout] = [figure.querySelector("svg"), figure.querySelector(".readout")];
  const cursor = draw(svg, "path", { class: "guide" });
  svg.onpointermove = (event) => {
    const across = event.clientX - svg.getBoundingClientRect().left;
    const step = clamp(Math.round(plot.x.invert(across)), 1, Math.floor(reached()));
    const rows = lines.toSorted((a, b) => outcomeAt(b, step) - outcomeAt(a, step)).map((line) => {
      const row = document.createElement("div");
      row.append(swatch(line), outcomeText(line, step, data.curves.isShare));
      return row;
    });
    readout.replaceChildren(`${data.stepTitle} ${formatted(step)}`, ...rows);
    readout.hidden = false;
    const fits = plot.x(step) + readout.offsetWidth + 12 < plot.right;
    readout.style.left = `${plot.x(step) + (fits ? 12 : -12 - readout.offsetWidth)}px`;
    set(cursor, { d: `M${plot.x(step)} ${plot.top}V${plot.bottom}` });
  };
  svg.onpointerleave = () => {
    readout.hidden = true;
    set(cursor, { d: "" });
  };
}
