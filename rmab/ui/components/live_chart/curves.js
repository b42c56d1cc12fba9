// Each policy's outcome, by step or by budget. Returns a function that shows it up to a step.
function drawCurves(figure, curves, hidden, hasClock) {
  const lines = curves.lines.filter((line) => !hidden.has(line.name));
  const svg = set(figure.querySelector("svg"), { "aria-label": curves.alt });
  figure.querySelector("figcaption").textContent = curves.title;
  const up = { range: outcomeRange(lines, curves.fromZero), isShare: curves.isShare };
  const plot = axes(svg, { ...curves.across, finest: 1 }, up);
  if (curves.mark) drawMark(svg, plot, curves.mark);

  const whole = { width: "100%", height: "100%" };
  const shown = draw(draw(svg, "clipPath", { id: "so-far" }), "rect", whole);
  const soFar = draw(svg, "g", { "clip-path": "url(#so-far)" });
  const points = (line, values) => values.map((y, at) => `${plot.x(line.across[at])},${plot.y(y)}`);
  for (const line of lines.filter((each) => each.low)) {
    const outline = [...points(line, line.high), ...points(line, line.low).reverse()];
    draw(soFar, "polygon", { points: outline.join(" "), class: "band", fill: line.colour });
  }
  for (const line of lines) {
    const path = points(line, line.mean).join(" ");
    draw(soFar, "polyline", { points: path, class: "line", ...stroke(line) });
  }

  const place = (dot, line, at) => set(dot, { cx: plot.x(at), cy: plot.y(outcomeAt(line, at)) });
  const newDot = (line) => draw(svg, "circle", { r: 3.5, fill: line.colour });
  if (!hasClock)
    for (const line of lines) for (const at of line.across) place(newDot(line), line, at);
  const heads = hasClock ? lines.map(newDot) : [];

  let reached = Infinity;
  offerReadout(figure, plot, curves, lines, () => reached);
  return (step) => {
    reached = step;
    set(shown, { width: plot.x(step) });
    heads.forEach((head, at) => place(head, lines[at], step));
  };
}

function outcomeRange(lines, fromZero) {
  const values = lines.flatMap((line) => [...(line.low ?? line.mean), ...(line.high ?? [])]);
  if (fromZero || !values.length) values.push(0);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const pad = 0.05 * (high - low) || 0.05 * Math.abs(high) || 1;
  return [low && low - pad, high + pad];
}

function outcomeAt(line, at) {
  const { before, after, weight } = between(line.across, at);
  return line.mean[before] + weight * (line.mean[after] - line.mean[before]);
}

function outcomeText(line, at, isShare) {
  const value = outcomeAt(line, at);
  const wholeDigits = Math.abs(value).toFixed().length;
  return `${line.name} ${formatted(value, isShare, Math.max(3, wholeDigits))}`;
}

function drawMark(svg, { x, top, bottom, right }, mark) {
  const [start, end] = [x(mark.start), x(mark.end)].map((at) => Math.min(at, right));
  draw(svg, "rect", {
    x: start,
    y: top,
    width: end - start,
    height: bottom - top,
    class: "spread",
  });
  draw(svg, "path", { d: `M${start} ${top}V${bottom}`, class: "guide" });
  const anchor = start > right - 60 ? "end" : "middle";
  draw(svg, "text", { x: start, y: top - 6, "text-anchor": anchor }, mark.title);
}

// List the outcomes at the point nearest to the pointer, best first.
function offerReadout(figure, plot, curves, lines, reached) {
  const [svg, readout] = [figure.querySelector("svg"), figure.querySelector(".readout")];
  const cursor = draw(svg, "path", { class: "guide" });
  svg.onpointermove = (event) => {
    const pointer = plot.x.invert(event.clientX - svg.getBoundingClientRect().left);
    const inView = lines.flatMap((line) => line.across).filter((each) => each <= reached());
    if (!inView.length) return;
    const at = inView.reduce((a, b) => (Math.abs(a - pointer) <= Math.abs(b - pointer) ? a : b));
    const known = lines.filter((line) => line.across.includes(at));
    const rows = known
      .sort((a, b) => outcomeAt(b, at) - outcomeAt(a, at))
      .map((line) => {
        const row = document.createElement("div");
        row.append(swatch(line), outcomeText(line, at, curves.isShare));
        return row;
      });
    readout.replaceChildren(`${curves.across.title}: ${formatted(Math.round(at))}`, ...rows);
    readout.hidden = false;
    const fits = plot.x(at) + readout.offsetWidth + 12 < plot.right;
    readout.style.left = `${Math.max(0, plot.x(at) + (fits ? 12 : -12 - readout.offsetWidth))}px`;
    set(cursor, { d: `M${plot.x(at)} ${plot.top}V${plot.bottom}` });
  };
  svg.onpointerleave = () => {
    readout.hidden = true;
    set(cursor, { d: "" });
  };
}
