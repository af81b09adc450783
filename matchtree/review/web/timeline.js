// Everything that shares the match's time axis: the slider, the steps, health and signal plots.
import { countUpTo, html, seconds, svg } from "./dom.js";
import { HEALTH_SIGNS } from "./health.js";

const PLOT_COLUMNS = 1200;
const PLOT_HEIGHT = 100;
const TICK_STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800];

const short = (value, digits = 4) =>
  String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(digits)));

// The lowest and highest value in each column, so that a spike of one tick is never lost.
function plotPath(times, values, share, height) {
  const parts = [];
  let column = null;
  let joined = false;
  const close = () => {
    if (!column) return;
    const { x, first, low, high, last } = column;
    parts.push(`${joined ? "L" : "M"}${x} ${first}V${low}V${high}V${last}`);
    joined = true;
    column = null;
  };
  values.forEach((value, index) => {
    const x = Math.round(share(times[index]) * PLOT_COLUMNS);
    if (value === null || column?.x !== x) close();
    if (value === null) return void (joined = false);
    const y = Math.round(height(value) * 10) / 10;
    column ??= { x, first: y, low: y, high: y };
    Object.assign(column, { low: Math.min(column.low, y), high: Math.max(column.high, y), last: y });
  });
  close();
  return parts.join("");
}

export class Timeline {
  constructor({ times, steps, health, signals, plotted, account }, onSeek) {
    Object.assign(this, { times, signals, plots: new Map(), index: 0 });
    const [first, last] = [times[0], times.at(-1)];
    this.share = (time) => (last > first ? (time - first) / (last - first) : 0);

    const limits = { min: first, max: last, step: "any", "aria-label": "Match time" };
    this.slider = html("input", { type: "range", id: "time", ...limits });
    this.slider.addEventListener("input", () => onSeek(this.slider.valueAsNumber));
    this.controls = html("div", { class: "controls" });
    const ruler = html("div", { class: "track ruler" }, this.ruler(first, last), this.pins(account));
    ruler.append(this.slider);

    this.rows = html(
      "div",
      { class: "time-rows" },
      this.stepRows(steps),
      this.healthRows(health),
    );
    const scrub = (event) => {
      const track = event.buttons === 1 && event.target.closest(".track");
      if (!track) return;
      const { left, width } = track.getBoundingClientRect();
      onSeek(first + ((event.clientX - left) / width) * (last - first));
    };
    this.rows.addEventListener("pointerdown", scrub);
    this.rows.addEventListener("pointermove", scrub);

    const names = Object.keys(signals).map((name) => html("option", { value: name }, name));
    this.chooser = html("select", { class: "small", "aria-label": "Plot a signal" });
    this.chooser.append(html("option", { value: "" }, "Plot a signal…"), ...names);
    this.chooser.addEventListener("change", () => {
      this.addPlot(this.chooser.value).scrollIntoView({ block: "nearest" });
      this.chooser.value = "";
    });
    plotted.forEach((name) => this.addPlot(name));
    this.parts = [
      html("div", { class: "time-row transport" }, this.controls, ruler),
      html("div", { class: "scroll" }, this.rows),
    ];
  }

  show(index) {
    this.index = index;
    this.slider.value = this.times[index];
    this.slider.setAttribute("aria-valuetext", seconds(this.times[index], 2));
    this.rows.style.setProperty("--now", this.at(this.times[index]));
    this.plots.forEach(({ output }, name) => {
      const { values, unit } = this.signals[name];
      output.textContent = values[index] === null ? "no reading" : `${short(values[index])} ${unit}`;
    });
  }

  indexAt(time) {
    return Math.max(0, countUpTo(this.times, time + 1e-6) - 1);
  }

  at(time) {
    return `${100 * this.share(time)}%`;
  }

  ruler(first, last) {
    const step = TICK_STEPS.find((each) => (last - first) / each <= 12) ?? last - first;
    const labels = [];
    for (let count = Math.ceil(first / step); count * step <= last; count++) {
      const label = `${short(count * step)} s`;
      labels.push(html("span", { class: "tick", style: `left:${this.at(count * step)}` }, label));
    }
    return labels;
  }

  pins(account) {
    return account
      .filter(({ tone }) => tone === "bad" || tone === "warn")
      .map(({ time, tone }) => html("i", { class: `pin ${tone}`, style: `left:${this.at(time)}` }));
  }

  row(kind, label, content) {
    const track = html("div", { class: "track" }, content);
    return html("div", { class: `time-row ${kind}` }, html("div", { class: "name" }, label), track);
  }

  span(from, to, attributes, text) {
    const style = `left:${this.at(from)};width:${100 * (this.share(to) - this.share(from))}%`;
    return html("span", { class: "span", style, ...attributes }, text);
  }

  // Steps that run side by side get a row each.
  stepRows(steps) {
    const rows = [];
    for (const step of steps) {
      const free = rows.find((row) => row.at(-1)[1] <= step[0]);
      free ? free.push(step) : rows.push([step]);
    }
    const spans = (row) => row.map((step) => this.stepSpan(step));
    return rows.map((row, place) => this.row("steps", place ? "" : "steps", spans(row)));
  }

  stepSpan([from, to, name, state]) {
    const text = state === "failure" ? `${name} failed` : name;
    const title = `${text}: ${seconds(from)} to ${seconds(to)}`;
    return this.span(from, to, { "data-state": state, title }, text);
  }

  // A row for each subsystem that had trouble, and one for all the rest.
  healthRows(health) {
    const names = Object.keys(health);
    const well = names.filter((name) => health[name].every((span) => span[2] === "GREEN"));
    const row = (name, spans) =>
      this.row("health-row", name, spans.map((span) => this.healthSpan(name, span)));
    const rows = names.filter((name) => !well.includes(name)).map((name) => row(name, health[name]));
    if (!well.length) return rows;
    const throughout = [this.times[0], this.times.at(-1), "GREEN", well.join(", ")];
    return [...rows, row(rows.length ? "other subsystems" : "all subsystems", [throughout])];
  }

  healthSpan(name, [from, to, level, reason]) {
    const text = `${HEALTH_SIGNS[level]} ${level}${reason && `: ${reason}`}`;
    return this.span(from, to, { "data-level": level, title: `${name} ${text}` }, text);
  }

  addPlot(name) {
    if (this.plots.has(name)) return this.plots.get(name).row;
    const { values } = this.signals[name];
    const known = values.filter((value) => value !== null);
    const low = known.reduce((a, b) => Math.min(a, b), Infinity);
    const high = known.reduce((a, b) => Math.max(a, b), -Infinity);
    const height = (value) => PLOT_HEIGHT * (high > low ? (high - value) / (high - low) : 0.5);
    const box = { viewBox: `0 -8 ${PLOT_COLUMNS} ${PLOT_HEIGHT + 16}`, preserveAspectRatio: "none" };
    const output = html("output");
    const remove = () => {
      this.plots.delete(name);
      row.remove();
    };
    const close = html("button", { "aria-label": `Remove ${name}`, onclick: remove }, "×");
    const scale = [high, low].map((end) => html("small", {}, known.length > 0 && short(end, 3)));
    const line = svg("path", { d: plotPath(this.times, values, this.share, height) });
    const label = [html("span", { title: name }, name), scale[0], html("span", {}, output, close), scale[1]];
    const row = this.row("plot", label, svg("svg", box, line));
    this.plots.set(name, { row, output });
    this.rows.append(row);
    this.show(this.index);
    return row;
  }
}
