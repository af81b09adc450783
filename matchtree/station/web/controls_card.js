// The controls card, made from the bindings. Each control on it can be pressed as well as read.
import { html } from "./dom.js";
import { PAD_KEYS, PAD_NAMES, isStickAxis } from "./pads.js";
import { holdable } from "./touch.js";

const GLYPHS = {
  left_bumper: "LB", right_bumper: "RB", left_trigger: "LT", right_trigger: "RT",
  left_stick: "L click", right_stick: "R click", back: "Back", start: "Start",
  dpad_up: "▲", dpad_down: "▼", dpad_left: "◀", dpad_right: "▶",
};
const ARROWS = { x: { 1: "→", "-1": "←" }, y: { 1: "↑", "-1": "↓" } };
const KEY_ARROWS = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };

function controlButton(pads, pad, code) {
  const [name, value] = PAD_KEYS[code];
  const glyph = isStickAxis(name)
    ? `${name[0].toUpperCase()}${ARROWS[name.at(-1)][value]}`
    : (GLYPHS[name] ?? name.toUpperCase());
  const key = KEY_ARROWS[code] ?? code.replace(/Key|Digit/, "");
  const attributes = { class: "control", "data-control": name, title: `${pad}.${name}`, tabindex: -1 };
  const button = html("button", attributes, glyph, html("kbd", {}, key));
  return holdable(button, pads, () => [[pad, name, value]]);
}

// `$end_game` reads as "end game".
const plainly = (condition) => condition.replaceAll("$", "").replaceAll("_", " ");

export class ControlsCard {
  constructor(parent, rows, pads) {
    this.rows = [];
    for (const pad of PAD_NAMES) {
      const own = rows.filter((row) => row.controls.some(([owner]) => owner === pad));
      if (!own.length) continue;
      const hint = html("small", { class: "keys" }, pad === "operator" ? "Shift and the key" : "");
      parent.append(html("h3", {}, pad, hint), html("ul", {}, own.map((row) => this.row(row, pad, pads))));
    }
    if (!rows.length) parent.append(html("p", { class: "empty" }, "This robot has no teleop bindings."));
  }

  row(row, pad, pads) {
    const eitherWay = (name) => row.how === "axes" || !isStickAxis(name);
    const isUsed = ([name, way]) =>
      row.controls.some(([owner, own, sign]) => owner === pad && own === name && (eitherWay(name) || sign === way));
    const codes = Object.keys(PAD_KEYS).filter((code) => isUsed(PAD_KEYS[code]));
    const buttons = codes.map((code) => controlButton(pads, pad, code));
    const onStick = codes.every((code) => isStickAxis(PAD_KEYS[code][0]));
    const about = [row.how !== "axes" && row.how !== "press" && row.how, row.when && `when ${plainly(row.when)}`];
    const [why, bar] = [html("span", { class: "reason" }), html("span", { class: "bar" })];
    const element = html(
      "li",
      { "data-binding": row.name, class: onStick ? "on-stick" : buttons.length > 1 ? "wide" : null },
      html("span", { class: "what" }, html("b", {}, row.name), html("small", {}, about.filter(Boolean).join(", "))),
      html("span", { class: "how" }, buttons),
      why,
      bar,
    );
    this.rows.push({ ...row, element, why, bar });
    return element;
  }

  // `states` is a list of [node, state, reason], and `memory` what the robot remembers.
  show(states, memory = {}) {
    const byNode = new Map(states.map(([node, ...rest]) => [node, rest]));
    for (const { nodes, shows, element, why, bar } of this.rows) {
      const own = nodes.map((node) => byNode.get(node)).filter(Boolean);
      const running = own.some(([state]) => state === "running") || memory[shows] === true;
      const reason = own.find(([state]) => state === "failure")?.[1] ?? "";
      element.dataset.state = running ? "running" : reason ? "failure" : "";
      if (why.textContent !== reason) why.textContent = reason;
      bar.style.width = typeof memory[shows] === "number" ? `${memory[shows] * 100}%` : 0;
    }
  }
}
