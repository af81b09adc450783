// The Signals tab: every live number, plots of any of them, and the cameras.
import { html, panel, seconds, setText, smallButton, svg } from "./dom.js";
import { Plot, short, withPartner } from "./plot.js";

const KEPT_FOR = 60; // s
const SPANS = [5, 15, 60];
const FIRST_PLOTS = ["measured/drive/forward", "measured/drive/turn", "loop/work"];
const SILENT_AFTER = 0.25; // s
const SIGNAL_GROUPS = {
  estimate: "Pose estimate", measured: "Measured, and wanted", reading: "Readings", error: "Drivers’ errors",
  command: "Commands", loop: "Loop", pad: "Gamepads", truth: "True pose",
};

function cameraFigure({ camera, time, picture, fov, detector, answer, boxes, tags }) {
  const box = ([left, top, right, bottom]) => svg("rect", { x: left, y: top, width: right - left, height: bottom - top });
  // A tag's sighting is from above, so it is shown as a line in its direction.
  const across = (ahead, left) => 0.5 - left / ahead / Math.tan(fov / 2) / 2;
  const tagLine = ([id, ahead, left]) =>
    html("span", { class: "tag", style: `left:${100 * across(ahead, left)}%` }, `${id}`);
  const found = [
    detector && html("b", {}, `${detector}: ${answer}`),
    ...tags.map(([id, ahead, left]) => html("span", {}, `tag ${id} at ${Math.hypot(ahead, left).toFixed(2)} m`)),
  ];
  const drawn = svg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, boxes.map(box));
  return html(
    "figure",
    { "data-detector": detector },
    html("div", {}, html("img", { src: picture, alt: `What ${camera} sees` }), drawn, tags.map(tagLine)),
    html("figcaption", {}, html("span", {}, `${camera} at ${seconds(time)}`), found),
  );
}

export class SignalsView {
  constructor() {
    Object.assign(this, { times: [], signals: {}, plots: [], cells: new Map(), latest: null, frozen: false });
    this.filter = html("input", { type: "search", placeholder: "Find", "aria-label": "Find a signal", oninput: () => this.list() });
    this.span = html("select", { class: "small", "aria-label": "Time shown", onchange: () => this.draw() },
      SPANS.map((value) => html("option", { value, selected: value === 15 ? "" : null }, `${value} s`)));
    const freeze = smallButton("Freeze", () => {
      this.frozen = !this.frozen;
      freeze.setAttribute("aria-pressed", this.frozen);
    });
    [this.values, this.plotHolder, this.cameras] = [1, 2, 3].map(() => html("div", { class: "scroll" }));
    this.readout = html("p", { class: "readout" });
    this.cameraPanel = panel("cameras", "Cameras", [], this.cameras);
    this.element = html("main", { id: "signals" },
      panel("values", "Signals", this.filter, this.values),
      panel("plots", "Plots", [freeze, this.span], this.readout, this.plotHolder),
      this.cameraPanel,
    );
    this.list();
  }

  // Called for every message, since drawing may skip some.
  hear(sample) {
    if (this.frozen && sample) return;
    if (!sample || sample.time < this.times.at(-1)) [this.times.length, this.signals] = [0, {}];
    this.latest = sample;
    if (!sample) return;
    const { time, values, units } = sample;
    for (const [name, value] of Object.entries(values)) {
      if (typeof value === "string") continue;
      this.signals[name] ??= { unit: units[name] ?? (name.startsWith("age/") ? "s" : ""), values: this.times.map(() => null) };
    }
    this.times.push(time);
    const old = this.times[0] < time - KEPT_FOR || this.times.length > KEPT_FOR * 50;
    for (const [name, signal] of Object.entries(this.signals)) {
      signal.values.push(this.isSilent(name) ? null : (values[name] ?? null));
      if (old) signal.values.shift();
    }
    if (old) this.times.shift();
  }

  isSilent(name) {
    const [group, device] = name.split("/");
    return group === "reading" && this.latest.values[`age/${device}`] > SILENT_AFTER;
  }

  draw() {
    const { values, units } = this.latest ?? { values: {} };
    const names = Object.keys(values).filter((name) => !/^(age|wanted)\//.test(name));
    if (names.some((name) => !this.cells.has(name))) this.list(names);
    if (names.length && !this.plots.length) FIRST_PLOTS.filter((name) => name in values).forEach((name) => this.plot(name));
    const words = (name) => (typeof values[name] === "number" ? `${short(values[name])} ${units[name] ?? ""}` : (values[name] ?? "–"));
    this.cells.forEach((cell, name) => {
      const wanted = name.replace(/^measured/, "wanted");
      const more = wanted !== name && wanted in values ? `, wants ${short(values[wanted], 3)}` : "";
      setText(cell, this.latest && this.isSilent(name) ? "silent" : words(name).trim() + more);
    });
    const end = this.times.at(-1) ?? 0;
    for (const plot of this.plots) {
      plot.draw(end - this.span.value, end);
      plot.showValues(this.times.length - 1);
    }
  }

  list(more = []) {
    const names = [...new Set([...this.cells.keys(), ...more])];
    this.cells = new Map(names.map((name) => [name, this.cells.get(name) ?? html("output")]));
    const row = (name) =>
      html("button", { "data-signal": name, title: "Plot it", onclick: () => this.plot(name) },
        html("span", {}, name.replace(/^[^/]*\//, "")), this.cells.get(name));
    const found = names.filter((name) => name.toLowerCase().includes(this.filter.value.trim().toLowerCase()));
    const groups = Object.entries(SIGNAL_GROUPS).flatMap(([group, title]) => {
      const own = found.filter((name) => name.startsWith(`${group}/`));
      return own.length ? [html("h3", {}, title), ...own.map(row)] : [];
    });
    this.values.replaceChildren(...(names.length ? groups : [html("p", { class: "empty" }, "Press Init, and every device’s reading appears here.")]));
  }

  plot(name) {
    if (!this.signals[name] || this.plots.some((plot) => plot.lines.has(name))) return;
    const plot = new Plot(this, withPartner(name, [name.replace(/^measured/, "wanted")]), () => this.draw());
    this.plots.push(plot);
    this.plotHolder.append(plot.element);
    this.plotHolder.scrollTop = this.plotHolder.scrollHeight;
    this.draw();
  }

  showCameras(views, hasCamera) {
    this.cameraPanel.hidden = !hasCamera;
    this.cameras.replaceChildren(...(views?.length ? views.map(cameraFigure) : [html("p", { class: "empty" }, "No picture yet.")]));
  }
}
