// One clock for both pictures. It follows a live run, and replays a finished one from what it holds.

const REPLAY_MS = 10_000;
const FOLLOW_MS = { running: 600, finished: 250 };
const STILLS = 10; // in a replay with reduced motion
const ICONS = { Play: "M1 0L10 5L1 10z", Pause: "M1 0h3v10h-3zM6 0h3v10h-3z" };

const players = new WeakMap();
const wantsLessMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

class Player {
  hidden = new Set();
  step = 1;
  isPlaying = false;

  constructor(root) {
    this.root = root;
    this.slider = root.querySelector("input");
    this.button = root.querySelector(".play");
    this.button.onclick = () => (this.isPlaying ? this.stopAt(this.step) : this.play());
    this.slider.oninput = () => this.stopAt(this.slider.valueAsNumber);
    this.resizes = new ResizeObserver(() => this.redraw());
    this.resizes.observe(root.querySelector(".pictures"));
  }

  // A new run, or more of one, moves the clock. A change of view leaves it where the visitor put it.
  receive(data) {
    const old = this.data;
    this.data = data;
    this.slider.max = data.last;
    this.slider.disabled = this.button.disabled = !data.finished || data.last === 1;
    if (old?.run !== data.run) this.step = 1;
    this.drawLegend();
    this.redraw();
    if (old?.run === data.run && old.finished) return;
    if (wantsLessMotion() || (data.finished && !old)) return this.stopAt(data.reached);
    this.moveTo(data.reached, FOLLOW_MS[data.finished ? "finished" : "running"], false);
  }

  close() {
    cancelAnimationFrame(this.frame);
    this.resizes.disconnect();
  }

  play() {
    const { last } = this.data;
    if (this.step >= last) this.step = 1;
    this.moveTo(last, (REPLAY_MS * (last - this.step)) / last, true);
  }

  moveTo(end, milliseconds, isPlaying) {
    const [start, began] = [this.step, performance.now()];
    const advance = () => {
      const share = (performance.now() - began) / milliseconds;
      if (share >= 1) return this.stopAt(end);
      const shown = wantsLessMotion() ? Math.floor(share * STILLS) / STILLS : share;
      this.show(start + shown * (end - start));
      this.frame = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.frame);
    this.isPlaying = isPlaying;
    advance();
  }

  stopAt(step) {
    cancelAnimationFrame(this.frame);
    this.isPlaying = false;
    this.show(Math.round(step));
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
    this.root.querySelector(".legend").replaceChildren(...buttons);
  }

  redraw() {
    const { data, hidden, root } = this;
    const diagonal = root.querySelector(".diagonal");
    diagonal.hidden = !data.indices;
    this.pictures = [drawCurves(root.querySelector(".curves"), data, hidden)];
    if (data.indices) this.pictures.push(drawDiagonal(diagonal, data.indices, hidden));
    this.show(this.step);
  }

  show(step) {
    const { stepTitle, last, curves } = this.data;
    const whole = Math.round((this.step = step));
    for (const picture of this.pictures) picture(step);
    const now = `${stepTitle} ${formatted(whole)} of ${formatted(last)}`;
    const outcomes = curves.lines.map((line) => outcomeText(line, whole, curves.isShare));
    this.slider.value = whole;
    set(this.slider, { "aria-valuetext": `${now}: ${outcomes.join(", ")}` });
    this.root.querySelector("label").textContent = now;
    const action = this.isPlaying ? "Pause" : "Play";
    const label = this.button.querySelector("span");
    // Replacing the words in every frame would swallow a click on them.
    if (label.textContent !== action) label.textContent = action;
    set(this.button.querySelector("path"), { d: ICONS[action] });
  }
}

export default function ({ parentElement, data }) {
  if (!players.has(parentElement)) players.set(parentElement, new Player(parentElement));
  const player = players.get(parentElement);
  player.receive(data);
  return () => {
    player.close();
    players.delete(parentElement);
  };
}
