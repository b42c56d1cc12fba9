const MANY_DOTS = 60;

// Learned against exact indices. Returns a function that moves the dots to their places in a step.
function drawDiagonal(figure, indices, hidden) {
  const { range } = indices;
  const svg = set(figure.querySelector("svg"), { "aria-label": indices.alt });
  figure.querySelector("figcaption").textContent = indices.title;
  const plot = axes(svg, { title: "Exact", range }, { title: "Learned", range });
  const columns = draw(svg, "g");
  drawExactLine(svg, plot);

  const learners = indices.learners.filter((each) => !hidden.has(each.name));
  const radius = learners.flatMap((each) => each.points).length > MANY_DOTS ? 3.5 : 6;
  const marks = learners.map((learner) => {
    const ring = { class: "target", r: radius + 3, stroke: learner.colour };
    const rings = learner.target ? learner.points.map(() => draw(svg, "circle", ring)) : [];
    const dots = learner.points.map(() =>
      draw(svg, "path", { class: "dot", fill: learner.colour }),
    );
    return { learner, rings, dots, tips: dots.map((dot) => draw(dot, "title")) };
  });

  return (step) => {
    for (const { learner, rings, dots, tips } of marks) {
      const { before, after, weight } = between(learner.steps, step);
      const now = (rows) =>
        rows[before].map((value, at) => value + weight * (rows[after][at] - value));
      const [exact, learned] = [now(learner.exact), now(learner.learned)];
      dots.forEach((dot, at) => {
        const inView = clamp(learned[at], ...range);
        const shape = dotShape(radius, Math.sign(learned[at] - inView));
        set(dot, { d: `M${plot.x(exact[at])} ${plot.y(inView)}${shape}` });
        const [guess, truth] = [learned[at], exact[at]].map((value) => formatted(value, false, 3));
        tips[at].textContent = `${learner.points[at]}\n${learner.name} ${guess}, exact ${truth}`;
      });
      const targets = learner.target ? now(learner.target) : [];
      rings.forEach((ring, at) => set(ring, { cx: plot.x(exact[at]), cy: plot.y(targets[at]) }));
      if (learner === learners[0]) nameColumns(columns, plot, learner.shortNames, exact);
    }
  };
}

function keyToRings(learner) {
  const key = document.createElement("span");
  const svg = draw(key, "svg", { width: 14, height: 14, "aria-hidden": true });
  draw(svg, "circle", { cx: 7, cy: 7, r: 6, class: "target", stroke: learner.colour });
  key.append(`${learner.name}'s target`);
  return key;
}

function drawExactLine(svg, { left, right, top, bottom }) {
  draw(svg, "path", { d: `M${left} ${bottom}L${right} ${top}`, class: "exact" });
  const degrees = (Math.atan2(top - bottom, right - left) * 180) / Math.PI;
  const [x, y] = [left + 0.68 * (right - left), bottom + 0.68 * (top - bottom)];
  const along = `translate(${x} ${y}) rotate(${degrees})`;
  draw(svg, "text", { transform: along, y: -7, "text-anchor": "middle" }, "learned = exact");
}

// A circle or, for a value beyond the picture's edge, a triangle that points the way.
function dotShape(r, beyond) {
  if (beyond) return `m0 ${-beyond * r}l${r} ${2 * beyond * r}h${-2 * r}z`;
  return `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

// Name the dots that share an exact index, from the highest down, wherever there is room.
function nameColumns(group, plot, shortNames, exact) {
  const columns = new Map();
  shortNames.forEach((name, at) => {
    const x = Math.round(plot.x(exact[at]));
    columns.set(x, (columns.get(x) ?? new Set()).add(name));
  });
  group.replaceChildren();
  let taken = Infinity;
  for (const [x, names] of [...columns].sort(([a], [b]) => b - a)) {
    const text = [...names].join(", ");
    const half = (LETTER_WIDTH * text.length) / 2;
    const centre = Math.min(x, plot.right - half, taken - half);
    if (x - centre > half || centre < half) continue;
    draw(group, "path", { d: `M${x} ${plot.top}V${plot.bottom}`, class: "grid" });
    draw(
      group,
      "text",
      { x: centre, y: plot.top - 6, class: "name", "text-anchor": "middle" },
      text,
    );
    taken = centre - half - 2;
  }
}
