// A tree file as boxes within boxes. A gap between two takes a new node, or one that is moved.
import { html, keepInSight } from "./dom.js";
import { groupSign, groupingOf } from "./group_signs.js";
import { childrenOf, fileLabel, nodeName, sameRoute } from "./nodes.js";
import { stateIcon } from "./tree.js";

const withoutBraces = (text) => text.replace(/^\{(.*)\}$/, "$1");

export class Diagram {
  constructor(workbench) {
    Object.assign(this, { workbench, opened: new Map(), moving: null, shown: [], changes: [], ids: new Map() });
    this.element = html("div", { class: "scroll" });
  }

  draw() {
    const { editor, treeFile } = this.workbench;
    const root = editor.files[treeFile]?.root;
    this.shown = [];
    const nothing = treeFile ? "This file cannot be drawn until its YAML is mended." : "The routine is not a YAML tree, or there is none. Any other tree can be chosen above.";
    const place = { file: treeFile, key: treeFile, above: null, files: [treeFile], named: 0 };
    this.element.replaceChildren(root ? this.box(root, place) : html("p", { class: "empty" }, nothing));
    this.element.classList.toggle("moving", Boolean(this.moving));
    this.showStates();
  }

  // `place` says which file the node is in, and through which `use` nodes it was reached.
  box(node, place, plan = "") {
    const { file } = place;
    const key = `${place.key} ${JSON.stringify(node.route)}`;
    const used = !place.files.includes(node.uses) && this.workbench.editor.files[node.uses];
    const opens = node.groups.length > 0 || Boolean(used?.root);
    const isOpen = opens && (this.opened.get(key) ?? node.groups.length > 0);
    const toggle = () => {
      this.opened.set(key, !isOpen);
      this.draw();
    };
    const icon = html("span", { class: "state" });
    const fold = opens && html("button", { class: "fold", "aria-expanded": isOpen, "aria-label": "Open or close", onclick: toggle });
    const sticks = isOpen && Boolean(nodeName(node) || used); // so that a task's name stays in sight
    const head = html("div", { class: sticks ? "head sticks" : "head", style: `--above: ${place.named}` }, fold, this.label(node, file, plan), icon);
    const element = html("div", { class: "node", "data-kind": node.kind, "data-look": groupingOf(node.kind)?.look }, head);
    element.classList.toggle("selected", this.workbench.isChosen(file, node.route));
    const own = { element, icon, at: [file, ...node.position].join(":"), above: place.above };
    this.shown.push(own);
    const inner = { ...place, above: own, named: place.named + sticks };
    if (isOpen) element.append(...node.groups.map((group) => this.group(node, group, inner)));
    if (isOpen && used?.root) {
      const root = this.box(used.root, { ...inner, file: node.uses, key, files: [...place.files, node.uses] });
      element.append(html("div", { class: "group" }, html("small", { class: "file" }, fileLabel(node.uses, used)), root));
    }
    return element;
  }

  label(node, file, plan) {
    const { [node.kind]: value, name, ...keys } = node.keys;
    const covers = (each, line) => each.position[0] <= line && line <= each.last_line;
    const isOwn = ({ where }) => where.file === file && covers(node, where.line) && !childrenOf(node).some((child) => covers(child, where.line));
    const problem = ({ message, is_warning }) => html("span", { class: `chip ${is_warning ? "warn" : "bad"}` }, message);
    const ondragstart = ({ dataTransfer }) => {
      dataTransfer.setData("text/plain", node.kind);
      this.moving = { file, node };
      this.element.classList.add("moving");
    };
    const ondragend = () => {
      this.moving = null;
      this.element.classList.remove("moving");
    };
    const onclick = () => this.workbench.choose({ file, route: node.route });
    const onkeydown = (event) => event.key === "Enter" && onclick();
    const attributes = { class: "label", role: "button", tabindex: 0, draggable: true, "data-route": node.route.join("/") };
    return html("div", { ...attributes, onclick, onkeydown, ondragstart, ondragend },
      plan && html("span", { class: "chip plan" }, plan),
      groupSign(node.kind),
      html("b", {}, nodeName(node) || node.kind),
      html("span", { class: "kind" }, [nodeName(node) && node.kind, groupingOf(node.kind)?.words].filter(Boolean).join(": ")),
      html("span", { class: "detail" }, withoutBraces(value ?? node.summary)),
      Object.entries(keys).map(([key, text]) => html("span", { class: "chip" }, `${key} ${withoutBraces(text)}`)),
      this.workbench.editor.problems.filter(isOwn).map(problem),
    );
  }

  group(node, group, place) {
    const word = group.route.at(-1);
    const caption = word !== node.kind && html("small", {}, word);
    const plan = (index) => (node.kind === "plans" ? `Plan ${String.fromCharCode(65 + (index % 26))}` : "");
    const boxes = group.nodes.map((child, index) => this.box(child, place, plan(index)));
    if (group.form === "single") return html("div", { class: "group" }, caption, boxes);
    const gap = (index) => this.gap(place.file, group, index, index > 0 && index < boxes.length && groupingOf(node.kind)?.joint);
    return html("div", { class: "group" }, caption, boxes.flatMap((box, index) => [gap(index), box]), gap(boxes.length));
  }

  gap(file, group, index, joint) {
    const drop = (event) => {
      event.preventDefault();
      if (this.moving) this.move(this.moving.file, this.moving.node, file, group, index);
    };
    const onclick = (event) => (this.moving ? drop(event) : this.workbench.forms.palette({ do: "add", file, group, index }));
    const over = (isOver) => (event) => {
      event.preventDefault();
      button.classList.toggle("over", isOver);
    };
    const attributes = { class: "gap", "aria-label": "Put a node here", "data-gap": [...group.route, index].join("/") };
    const button = html("button", { ...attributes, onclick, ondrop: drop, ondragover: over(true), ondragleave: over(false) }, html("i", {}, "+"), joint);
    return button;
  }

  markGap(name) {
    this.element.querySelectorAll(".gap").forEach((gap) => gap.classList.toggle("here", gap.dataset.gap === name));
  }

  beginMove(file, node) {
    this.moving = { file, node };
    this.draw();
    keepInSight(this.element, this.element.querySelector(".selected > .head") ?? this.element);
  }

  move(file, node, toFile, group, index) {
    const { workbench } = this;
    this.moving = null;
    this.draw();
    if (file !== toFile) return workbench.queue.notify("A node can be moved only within its own file.");
    const stays = sameRoute(node.route.slice(0, -1), group.route);
    const last = node.branch || index - (node.route.at(-1) < index);
    workbench.edit({ do: "move", file, route: node.route, to: group.route, index }, stays ? { route: [...group.route, last] } : null);
  }

  // `nodes` gives the place in a file of each node's id, and `changes` are those up to a moment.
  showStates(nodes = this.nodes, changes = this.changes) {
    if (nodes !== this.nodes) {
      this.ids = new Map();
      Object.entries(nodes ?? {}).forEach(([id, at]) => this.ids.set(at, [...(this.ids.get(at) ?? []), id]));
    }
    Object.assign(this, { nodes, changes });
    const states = new Map();
    for (const [id, state, reason] of changes) {
      if (state === "running" && states.has(id)) states.forEach((_, other) => other.startsWith(`${id}/`) && states.delete(other));
      states.set(id, [state, reason]);
    }
    for (const each of this.shown) {
      const above = each.above && (each.above.id ?? each.above.within);
      each.within = above;
      each.id = this.ids.get(each.at)?.find((id) => !above || id.startsWith(`${above}/`));
      const [state, reason] = states.get(each.id) ?? ["", ""];
      if (each.element.dataset.state === state) continue;
      each.element.dataset.state = state;
      each.icon.title = reason;
      each.icon.replaceChildren(state && stateIcon(state));
    }
  }
}
