// A behaviour tree as an outline that folds, fed by the cards of cards.py.
import { html, keepInSight, setText, svg } from "./dom.js";
import { groupSign, groupingOf } from "./group_signs.js";
import { satisfies } from "./health.js";

export const STATE_WORDS = { running: "running", success: "done", failure: "failed", halted: "halted" };
const STATE_STROKES = {
  success: "M-3.2 .2-1 2.6 3.2-2.4",
  failure: "M-2.6-2.6 2.6 2.6M-2.6 2.6 2.6-2.6",
  halted: "M-1.7-2.7V2.7M1.7-2.7V2.7",
  running: "M-1.5-2.4 2.6 0-1.5 2.4ZM-1 0H1",
};

export const stateIcon = (state) =>
  svg(
    "svg",
    { class: `icon ${state}`, viewBox: "-8 -8 16 16", role: "img" },
    svg("title", {}, STATE_WORDS[state] ?? "has not run"),
    svg("circle", { r: state ? 7.5 : 4 }),
    state && svg("path", { d: STATE_STROKES[state] }),
  );

// The same words as cards.py has.
function guardWords(subsystem, needed, actual) {
  const level = { YELLOW: "YELLOW or better", RED: "at any health" }[needed] ?? needed;
  if (!actual) return `needs ${subsystem} ${level}`;
  return `${subsystem} is ${actual}: ${satisfies(actual, needed) ? "good enough" : `not good enough (needs ${level})`}`;
}

// A line that stays at the top of a scrolling holder, and names the tasks whose rows have left it.
function addBreadcrumbs(holder) {
  const words = html("span");
  holder.prepend(html("div", { class: "breadcrumbs", "aria-hidden": true }, words));
  holder.addEventListener("scroll", () => {
    const top = holder.getBoundingClientRect().top + words.offsetHeight;
    const rows = [...holder.querySelectorAll(".row")].filter((row) => row.offsetParent);
    const names = [];
    let item = rows.find((row) => row.getBoundingClientRect().bottom > top + 24)?.parentElement;
    while ((item = item?.parentElement.closest("li"))) names.unshift(item.dataset.name);
    setText(words, holder.scrollTop > 0 ? names.filter(Boolean).join(" › ") : "");
  });
}

class TreeNode {
  constructor(card, view) {
    Object.assign(this, { card, state: card.state, reason: card.reason, chosenOpen: null });
    view.nodes.set(card.id, this);
    this.children = card.children.map((child) => new TreeNode(child, view));
    this.size = this.children.reduce((sum, child) => sum + child.size, 1);
    this.icon = html("span", { class: "state" });
    this.guards = card.guards.map(() => html("span", { class: "chip guard" }));
    this.note = html("span", { class: "chip note" });
    this.why = html("span", { class: "reason" });
    const toggle = () => {
      this.chosenOpen = !this.open;
      view.draw();
    };
    this.fold = this.children.length
      ? html("button", { class: "fold", "aria-label": `Fold ${card.name || card.kind}`, onclick: toggle })
      : html("span", { class: "fold" });
    this.label = html(
      "button",
      { class: "label", onclick: () => view.select(card.id) },
      card.edit && html("span", { class: "chip edit" }, card.edit),
      card.plan && html("span", { class: "chip plan" }, card.plan),
      groupSign(card.kind),
      html("b", {}, card.name || card.kind),
      card.name && html("span", { class: "kind" }, card.kind),
      this.children.length > 0 && html("span", { class: "count" }, `+${this.size - 1}`),
      card.detail && html("span", { class: "detail" }, card.detail),
      this.guards,
      card.modifiers.map((modifier) => html("span", { class: "chip" }, modifier)),
      this.note,
      card.was.length > 0 && html("span", { class: "was" }, `was ${card.was.join("; ")}`),
      this.why,
    );
    const data = { "data-node": card.id, "data-kind": card.kind, "data-edit": card.edit || null };
    this.row = html("div", { class: "row", ...data }, this.fold, this.icon, this.label);
    this.list = html("ul", {}, this.children.map((child) => child.element));
    this.element = html("li", { "data-name": card.name, "data-look": groupingOf(card.kind)?.look }, this.row, this.children.length > 0 && this.list);
  }

  forget() {
    this.state = this.reason = "";
    this.children.forEach((child) => child.forget());
  }

  // Whether something in here should not stay hidden in a fold.
  get notable() {
    const failedPlan = this.card.plan && this.state === "failure";
    return this.state === "running" || failedPlan || this.children.some((child) => child.notable);
  }

  draw(health, told) {
    this.open = this.chosenOpen ?? (!this.card.folded || this.children.some((c) => c.notable));
    this.list.hidden = !this.open;
    if (this.children.length) this.fold.setAttribute("aria-expanded", this.open);
    if (this.row.dataset.state !== this.state) {
      this.row.dataset.state = this.state;
      this.icon.replaceChildren(stateIcon(this.state));
    }
    // A reason climbs the tree with its failure. Show it once: on the plan, or where it arose.
    const repeated = this.open && this.children.some((child) => child.reason === this.reason);
    const reason = this.reason === told || (repeated && !this.card.plan) ? "" : this.reason;
    setText(this.why, reason);
    this.card.guards.forEach(([subsystem, needed, given], index) => {
      const actual = health ? (health[subsystem]?.[0] ?? "UNKNOWN") : given;
      setText(this.guards[index], guardWords(subsystem, needed, actual));
      this.guards[index].dataset.met = actual ? satisfies(actual, needed) : "";
    });
    this.children.forEach((child) => child.draw(health, reason || told));
  }
}

export class TreeView {
  constructor(parent, card, onSelect = () => {}) {
    Object.assign(this, { parent, onSelect, nodes: new Map(), health: null });
    this.root = new TreeNode(card, this);
    if (!parent.querySelector(".breadcrumbs")) addBreadcrumbs(parent);
    this.element = parent.appendChild(html("ul", { class: "tree" }, this.root.element));
    this.draw();
  }

  // Take in `changes`, a list of [node, state, reason], and `health`; either may be missing.
  show({ changes, health }) {
    for (const [id, state, reason] of changes ?? []) {
      const node = this.nodes.get(id);
      if (!node) continue;
      if (state === "running") node.forget();
      Object.assign(node, { state, reason });
    }
    this.health = health ?? this.health;
    this.draw();
  }

  reset() {
    this.root.forget();
  }

  draw() {
    this.root.draw(this.health, "");
  }

  // Open everything (true), close everything (false), or follow the action again (null).
  openAll(open) {
    this.nodes.forEach((node) => (node.chosenOpen = open));
    if (open === false) this.root.chosenOpen = true;
    this.draw();
  }

  // Put a few words beside a node. `tone` is good, warn, bad, or nothing.
  annotate(id, text, tone = "") {
    const node = this.nodes.get(id);
    if (!node) return;
    node.note.textContent = text;
    node.row.dataset.tone = tone;
  }

  select(id) {
    const node = this.nodes.get(id);
    if (!node) return;
    this.parent.querySelector(".row.selected")?.classList.remove("selected");
    node.row.classList.add("selected");
    this.nodes.forEach((each) => {
      if (!each.open && each.list.contains(node.row)) each.chosenOpen = true;
    });
    this.draw();
    this.onSelect(node.card);
    keepInSight(this.parent, node.row);
  }

  // Keep the last running node in sight, when the parent element scrolls.
  follow() {
    const running = [...this.element.querySelectorAll('.row[data-state="running"]')];
    const row = running.findLast((each) => each.offsetParent);
    if (row) keepInSight(this.parent, row);
  }
}
