// One clock for both pictures. It follows a live run, and replays a finished one.

const REPLAY_MS = 10_000;
const FOLLOW_MS = { running: 600, finished: 150 };
const STILLS = 10; // in a replay with reduced motion
const ICONS = { Play: "M1 0L10 5L1 10z", Pause: "M1 0h3v10h-3zM6 0h3v10h-3z" };

const wantsLessMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

class Player {
  step = 1;
  isPlaying = false;

  constructor(controls, onStep) {
    Object.assign(this, { controls, onStep });
    this.slider = controls.querySelector("input");
    this.button = controls.querySelector("button");
    this.button.onclick = () => (this.isPlaying ? this.stopAt(this.step) : this.play());
    this.slider.oninput = () => this.stopAt(this.slider.valueAsNumber);
  }

  // A new run, or more of one, moves the clock. A change of view leaves it where it is.
  receive(clock, curves) {
    const old = this.clock;
    Object.assign(this, { clock, curves });
    this.controls.hidden = !clock;
    if (!clock) return this.halt();
    this.slider.max = clock.last;
    this.slider.disabled = this.button.disabled = !clock.finished || clock.last === 1;
    const isSameRun = old?.run === clock.run;
    this.show(isSameRun ? this.step : 1);
    if (isSameRun && old.finished) return;
    if (wantsLessMotion() || (clock.finished && !old)) return this.stopAt(clock.reached);
    this.moveTo(clock.reached, FOLLOW_MS[clock.finished ? "finished" : "running"], false);
  }

  play() {
    const { last } = this.clock;
    if (this.step >= last) this.step = 1;
    this.moveTo(last, (REPLAY_MS * (last - this.step)) / last, true);
  }

  moveTo(end, milliseconds, isPlaying) {
    const [start, began] = [this.step, performance.now()];
    const advance = () => {
      const share = (performance.now() - began) / milliseconds;
      if (share >= 1) return this.stopAt(end);
      const shown = wantsLessMotion() ? Math.floor(share * STILLS) / STILLS : share;
      const step = start + shown * (end - start);
      // A live run moves by whole steps, as smooth frames would take a local server's cores.
      if (isPlaying) this.show(step);
      else if (Math.floor(step) !== this.step) this.show(Math.floor(step));
      this.frame = requestAnimationFrame(advance);
    };
    this.halt();
    this.isPlaying = isPlaying;
    advance();
  }

  halt() {
    cancelAnimationFrame(this.frame);
    this.isPlaying = false;
  }

  stopAt(step) {
    this.halt();
    this.show(Math.round(step));
  }

  show(step) {
    this.step = step;
    this.onStep(step);
    const [whole, { across, lines, isShare }] = [Math.round(step), this.curves];
    const now = `${across.title} ${formatted(whole)} of ${formatted(this.clock.last)}`;
    const outcomes = lines.map((line) => outcomeText(line, whole, isShare));
    this.slider.value = whole;
    set(this.slider, { "aria-valuetext": `${now}: ${outcomes.join(", ")}` });
    this.controls.querySelector("label").textContent = now;
    const [action, words] = [this.isPlaying ? "Pause" : "Play", this.button.querySelector("span")];
    // Replacing the words in every frame would swallow a click on them.
    if (words.textContent !== action) words.textContent = action;
    set(this.button.querySelector("path"), { d: ICONS[action] });
  }
}
