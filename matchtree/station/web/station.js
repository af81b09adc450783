// The driver station. It shows the topics of board.py and desk.py, and sends the orders of orders.py.
import { ControlsCard } from "./controls_card.js";
import { html, seconds } from "./dom.js";
import { FieldView } from "./field.js";
import { HealthView } from "./health.js";
import { StationLink } from "./link.js";
import { Header } from "./header.js";
import { deviceButtons, faultChooser, planRows } from "./swaps_and_faults.js";
import { PAD_NAMES, Pads } from "./pads.js";
import { thumbSticks } from "./touch.js";
import { TreeView } from "./tree.js";

const TRAIL = 150; // frames of the robot's way that stay drawn
const NEWS_SHOWN = 5000; // ms
const NEWSWORTHY = / was refused: | stopped: | took over from /;
const NO_SEAT = { yours: false, taken: false, pages: 0 };

const section = (id, title, tools, content) =>
  html("section", { class: "panel", id }, html("header", {}, html("h2", {}, title), tools), content);
const scroller = () => html("div", { class: "scroll" });

class StationPage {
  constructor() {
    Object.assign(this, { topics: { seat: NO_SEAT }, changed: new Set(), online: false, lastTold: null });
    this.link = new StationLink((topics) => this.hear(topics), (online) => this.onLine(online));
    this.send = this.link.send.bind(this.link);
    this.pads = new Pads(
      (pads) => this.topics.seat.yours && this.send("pads", { pads }),
      () => this.topics.seat.yours && this.inMatch,
      () => this.showGamepads(),
    );
    this.header = new Header(this.send);
    this.build();
    // Whatever has the focus, and the key never also presses that.
    for (const name of ["keydown", "keyup"]) {
      addEventListener(name, (event) => {
        if (event.code !== "Space" && event.key !== " ") return;
        event.preventDefault();
        if (name === "keydown" && !event.repeat) this.send("emergency_stop");
      }, true);
    }
  }

  get inMatch() {
    return ["waiting", "running"].includes(this.topics.desk?.state);
  }

  build() {
    const tool = (id, label, onclick) => html("button", { class: "small order", id, onclick }, label);
    const robotFault = (kind) => this.send("break", { device: "robot", kind });
    this.pause = tool("pause", "Pause", () => this.send(this.topics.desk.paused ? "resume" : "pause"));
    this.pin = tool("pin", "Pin", () => robotFault(this.topics.desk.broken.robot ? "mend" : "pinned"));
    const step = tool("step", "Step", () => this.send("step"));
    this.simTools = [this.pause, step, tool("shove", "Shove", () => robotFault("shove")), this.pin];
    const onclick = ({ target }) => target.closest(".robot") && !step.disabled && robotFault("shove");
    this.fieldHolder = html("div", { class: "field-holder", onclick });
    this.news = html("p", { id: "news", role: "status" });
    this.alert = html("div", { id: "alert", role: "alert" });
    this.gamepads = html("span", { id: "gamepads" });
    this.kinds = html("span");
    const holders = Array.from({ length: 6 }, scroller);
    [this.cardHolder, this.treeHolder, this.messages, this.plans, this.devices] = holders;
    this.health = new HealthView(holders[5]);
    this.faults = section("faults", "Break a device", this.kinds, this.devices);
    const column = (...panels) => html("div", { class: "column" }, panels);
    const main = html(
      "main",
      {},
      column(section("controls", "Controls", this.gamepads, this.cardHolder)),
      column(
        section("field", "Field", this.simTools, [this.fieldHolder, this.news]),
        section("messages", "Messages", [], this.messages),
      ),
      column(section("trees", "Tree", [], this.treeHolder), section("plans", "Plans", [], this.plans)),
      column(section("health", "Health", [], holders[5]), this.faults),
    );
    const top = html("div", { id: "top" }, this.header.element, this.alert);
    document.body.append(top, this.header.bar, main, thumbSticks(this.pads));
    this.showGamepads();
  }

  onLine(online) {
    this.online = online;
    if (!online) this.hear({ seat: NO_SEAT });
  }

  // Drawing waits for the screen, so that a slow phone skips frames and keeps sending input.
  hear(topics) {
    Object.assign(this.topics, topics);
    if (topics.refused) this.announce(topics.refused);
    if (!this.changed.size) requestAnimationFrame(() => this.draw());
    ["any", ...Object.keys(topics)].forEach((name) => this.changed.add(name));
  }

  draw() {
    const { desk, seat, scene, now, states, health, things, messages } = this.topics;
    const changed = this.changed;
    this.changed = new Set();
    this.showAlert();
    if (!desk || !scene) return;
    if (changed.has("scene")) this.showScene(scene);
    const has = (...names) => ["scene", ...names].some((name) => changed.has(name));
    if (has("desk", "seat")) this.header.showStatus(desk, seat);
    this.header.showNow(desk, now);
    const { dataset } = document.body;
    Object.assign(dataset, { state: desk.state, phase: now.phase, backend: desk.backend, driving: seat.yours });
    if (has("now", "things")) this.showField(now, has("things") ? things : {});
    if (has("health")) this.health.show(health);
    if (has("states", "health") || now.phase !== this.shownPhase) this.showTrees(states, health, now.phase);
    this.card.show(states, now.memory);
    const taken = JSON.stringify(now.plans);
    if (has("desk", "seat") || taken !== this.shownPlans) this.showSwapsAndFaults();
    [this.shownPhase, this.shownPlans] = [now.phase, taken];
    if (changed.has("messages")) this.showMessages(messages);
  }

  showScene(scene) {
    this.pads.letGo(); // a control that leaves the page never hears the finger come up
    [this.fieldHolder, this.cardHolder, this.treeHolder].forEach((holder) => holder.replaceChildren());
    this.field = new FieldView(this.fieldHolder, scene.field);
    // Up the screen is away from the driver, as up on the stick is.
    const quarters = Math.round((scene.drivers_face - 90) / 90);
    this.field.element.style.rotate = `${quarters * 90}deg`;
    this.field.element.classList.toggle("sideways", quarters % 2 !== 0);
    this.trail = [];
    this.news.textContent = "";
    this.trees = scene.trees.map((card) => new TreeView(this.treeHolder, card));
    this.card = new ControlsCard(this.cardHolder, scene.controls, this.pads);
    this.kinds.replaceChildren(faultChooser(scene.faults, () => this.showSwapsAndFaults()));
  }

  showField(now, things) {
    this.field.show({ ...now, ...things });
    this.trail = [...this.trail.slice(-TRAIL), now.truth ?? now.pose];
    this.field.line("trail", this.trail, "faint");
  }

  showTrees(changes, health, phase) {
    const { phases } = this.topics.desk.chosen;
    const teleop = phases === "teleop" || ["teleop", "end_game"].includes(phase);
    const { roots } = this.topics.scene;
    const [current, other] = teleop ? [roots[1], roots[0]] : roots;
    for (const tree of this.trees) {
      tree.reset();
      tree.show({ changes, health: Object.keys(health).length ? health : null });
      tree.element.hidden = this.inMatch && tree.root.card.id === other;
    }
    if (this.inMatch) this.trees.find((tree) => tree.root.card.id === current)?.follow();
  }

  showSwapsAndFaults() {
    const { desk, seat, scene, now } = this.topics;
    const simulated = desk.backend !== "real";
    this.plans.replaceChildren(planRows(scene.plans, desk.swaps, now.plans ?? {}, this.send));
    this.devices.replaceChildren(...deviceButtons(scene.faults, desk.broken, this.kinds.firstChild.value, this.send));
    this.plans.querySelectorAll("button").forEach((button) => (button.disabled = !seat.yours));
    for (const button of [...this.simTools, ...this.devices.children]) {
      button.disabled = !(seat.yours && this.inMatch && simulated);
      button.hidden = !simulated;
    }
    this.faults.hidden = !simulated;
    this.pause.textContent = desk.paused ? "Resume" : "Pause";
    this.pin.setAttribute("aria-pressed", Boolean(desk.broken.robot));
  }

  showMessages(messages) {
    const line = ([, [time, kind, text]]) =>
      html("li", { class: kind }, html("time", {}, seconds(time)), html("span", {}, kind === "said" ? `“${text}”` : text));
    this.messages.replaceChildren(html("ol", {}, messages.map(line).reverse()));
    const isNews = ([number, [, kind, text]]) =>
      number > (this.lastTold ?? Infinity) && (["health", "plan", "error"].includes(kind) || NEWSWORTHY.test(text));
    const news = messages.findLast(isNews);
    if (news) this.announce(news[1][2]);
    this.lastTold = messages.at(-1)?.[0] ?? 0;
  }

  // A driver watches the field and not the messages, so what matters is shown over it for a while.
  announce(text) {
    this.news.textContent = text;
    clearTimeout(this.newsTimer);
    this.newsTimer = setTimeout(() => (this.news.textContent = ""), NEWS_SHOWN);
  }

  showAlert() {
    const { desk, now } = this.topics;
    let [tone, title, lines] = ["", "", []];
    if (!this.online) {
      [tone, title] = ["bad", "No link to the station: nothing on this page works, not even the stop. Reconnecting…"];
    } else if (desk?.state === "running" && now.trouble) {
      [tone, title] = ["warn", `The robot is stopped: ${now.trouble}.`];
    } else if (desk?.emergency) {
      [tone, title] = ["bad", "Emergency stop. Every output is off. Init sets up a new match."];
    } else if (desk?.problems.length && !this.inMatch) {
      [tone, title, lines] = ["warn", "These files were refused, so the last good ones are in use.", desk.problems];
    }
    if (this.alert.textContent === title + lines.join("\n")) return;
    this.alert.className = tone;
    this.alert.replaceChildren(...(title ? [html("b", {}, title), html("pre", {}, lines.join("\n"))] : []));
  }

  showGamepads() {
    const { seats, strange } = this.pads;
    const plugged = PAD_NAMES.filter((_, seat) => seats[seat] !== null);
    const words = strange
      ? "A gamepad has an unknown layout: set it to XInput"
      : plugged.length ? `Gamepad: ${plugged.join(", ")}` : "Press a gamepad’s button to use it";
    const exchange = html("button", { class: "small", onclick: () => this.pads.exchange() }, "Exchange");
    this.gamepads.replaceChildren(words, ...(plugged.length ? [" ", exchange] : []));
  }
}

export function start() {
  new StationPage();
}
