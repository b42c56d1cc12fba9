// The chart as a whole: its legend, its pictures and, if it runs over time, its player.

const charts = new WeakMap();

class LiveChart {
  hidden = new Set(); // the policies that the visitor has switched off

  constructor(root) {
    this.root = root;
    this.player = new Player(root.querySelector(".player"), (step) => this.show(step));
    this.resizes = new ResizeObserver(() => this.width === this.widthNow() || this.redraw());
    this.resizes.observe(root.querySelector(".pictures"));
  }

  receive(data) {
    this.data = data;
    this.drawLegend();
    this.drawPictures();
    this.player.receive(data.clock, data.curves);
  }

  close() {
    this.player.halt();
    this.resizes.disconnect();
  }

  widthNow() {
    return this.root.querySelector(".pictures").clientWidth;
  }

  drawLegend() {
    const buttons = this.data.curves.lines.map((line) => {
      const button = set(document.createElement("button"), { type: "button" });
      const mark = () => set(button, { "aria-pressed": !this.hidden.has(line.name) });
      button.append(swatch(line), line.name);
      button.onclick = () => {
        if (!this.hidden.delete(line.name)) this.hidden.add(line.name);
        mark();
        this.redraw();
      };
      return mark();
    });
    const aiming = this.data.indices?.learners.filter((learner) => learner.target) ?? [];
    this.root.querySelector(".legend").replaceChildren(...buttons, ...aiming.map(keyToRings));
  }

  drawPictures() {
    const { curves, indices, clock } = this.data;
    const [left, right] = this.root.querySelectorAll("figure");
    right.hidden = !indices;
    this.width = this.widthNow();
    this.pictures = [drawCurves(left, curves, this.hidden, Boolean(clock))];
    if (indices) this.pictures.push(drawDiagonal(right, indices, this.hidden));
  }

  redraw() {
    this.drawPictures();
    if (this.data.clock) this.show(this.player.step);
  }

  show(step) {
    for (const picture of this.pictures) picture(step);
  }
}

export default function ({ parentElement, data }) {
  if (!charts.has(parentElement)) charts.set(parentElement, new LiveChart(parentElement));
  const chart = charts.get(parentElement);
  chart.receive(data);
  return () => {
    chart.close();
    charts.delete(parentElement);
  };
}
