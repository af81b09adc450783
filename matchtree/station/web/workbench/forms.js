// The panel that changes what is chosen: a node's form, the palette, or a point's coordinates.
import { html, smallButton, toDegrees } from "./dom.js";
import { groupSign } from "./group_signs.js";
import { groupHolding, nodeName, sameRoute } from "./nodes.js";

const plainBox = (name, more = {}) => ({ name, takes: "", about: "", default: "", choices: [], ...more });
let listsMade = 0;

function formRow(box, value, onChange = () => {}) {
  const list = box.choices.length > 0 && html("datalist", { id: `choices-${++listsMade}` }, box.choices.map((each) => html("option", {}, each)));
  const input = html("input", {
    name: box.name, value: value ?? "", list: list ? list.id : null, required: box.required ? "" : null,
    placeholder: [box.takes, box.default && `${box.default} by default`].filter(Boolean).join("; "),
    autocomplete: "off", autocapitalize: "off", spellcheck: false, onchange: () => onChange(input.value),
  });
  const about = box.about && html("small", {}, box.about.replaceAll("`", ""));
  return html("label", { title: box.about }, html("span", {}, box.name, box.required && " *"), input, about, list);
}

export class Forms {
  constructor(workbench) {
    Object.assign(this, { workbench, opened: 0, isAdding: false, showsModifiers: false });
    this.element = html("section", { class: "panel", id: "form", hidden: "" });
  }

  show(title, tools, ...content) {
    const close = smallButton("×", () => this.workbench.choose(null), { "aria-label": "Close" });
    const scroll = html("div", { class: "scroll" }, ...content);
    this.element.replaceChildren(html("header", {}, html("h2", {}, title), tools, close), scroll);
    this.element.hidden = false;
  }

  // `opened` counts how often the user has turned to something else.
  turnTo(isAdding) {
    this.isAdding = isAdding;
    this.opened++;
  }

  close() {
    this.turnTo(false);
    this.refresh();
  }

  // Whatever is being typed meanwhile is carried over.
  refresh() {
    if (this.isAdding) return;
    const { chosen, node, field } = this.workbench;
    const typing = this.element.contains(document.activeElement) && document.activeElement;
    const top = this.element.querySelector(".scroll")?.scrollTop;
    const key = JSON.stringify(chosen);
    const point = field.chosenHandle;
    const wanted = JSON.stringify([key, node && { ...node, position: 0, last_line: 0 }, point]);
    if (wanted === this.shown && !this.element.hidden && !this.element.querySelector(".adding")) return;
    const isSame = key === this.key;
    [this.key, this.shown] = [key, wanted];
    this.isRedrawing = true; // taking a box away makes it report a change
    if (point && !node) this.show(point.name, this.pointTools(point), this.pointRows(point));
    else if (node) this.nodeForm(chosen.file, node, point);
    else this.element.hidden = true;
    this.isRedrawing = false;
    if (!isSame || this.element.hidden) return;
    this.element.querySelector(".scroll").scrollTop = top;
    const twin = typing?.name && [...this.element.querySelectorAll("input")].find((input) => input.name === typing.name);
    if (!twin) return;
    twin.focus();
    if (typing.value !== typing.defaultValue && typing.value !== this.sent) twin.value = typing.value;
  }

  row(box, value, change) {
    return formRow(box, value, (typed) => {
      if (this.isRedrawing) return;
      this.sent = typed;
      change(typed);
    });
  }

  nodeForm(file, node, point) {
    const { workbench } = this;
    const { kinds, modifiers, trees } = workbench.editor;
    const kind = node.kind ? kinds[node.kind] : { boxes: [], about: "" };
    const set = (word, key) => (value) => workbench.edit({ do: word, file, route: node.route, key, value });
    const keyRow = (box) => this.row(box.name === "use" ? { ...box, choices: trees } : box, node.keys[box.name], set("key", box.name));
    const argumentRow = (box) => this.row(box, node.arguments[box.name], set("argument", box.name));
    const strangers = (given, known) => Object.keys(given).filter((name) => !known.some((box) => box.name === name)).map((name) => plainBox(name));
    const rename = (name) =>
      workbench.edit({ do: "rename", file, route: node.route, name }, { route: [...node.route.slice(0, -1), name.trim()] });
    const own = [...(kind.is_leaf ? [] : kind.boxes), ...node.own_keys.map((name) => plainBox(name))];
    const others = modifiers.filter(({ name }) => node.kind && name !== node.kind && !node.own_keys.includes(name) && !(name === "name" && node.branch && !node.keys.name));
    const [given, unset] = [true, false].map((has) => others.filter(({ name }) => name in node.keys === has));
    const ontoggle = ({ target }) => (this.showsModifiers = target.open);
    this.show(
      [groupSign(node.kind), node.kind || nodeName(node) || "line"],
      this.nodeTools(file, node),
      point && html("div", { class: "point" }, html("h3", {}, "The chosen point ", this.pointTools(point)), this.pointRows(point)),
      html("p", {}, kind.about.replaceAll("`", "")),
      node.branch && this.row(plainBox("branch"), node.branch, rename),
      !node.kind && node.summary && this.row(plainBox("text"), node.summary, set("key", "")),
      kind.is_leaf && [...kind.boxes, ...strangers(node.arguments, kind.boxes)].map(argumentRow),
      [...own, ...given, ...strangers(node.keys, [...own, ...others])].map(keyRow),
      unset.length > 0 && html("details", { open: this.showsModifiers ? "" : null, ontoggle },
        html("summary", {}, unset.map(({ name }) => name).join(", ")), unset.map(keyRow)),
    );
  }

  nodeTools(file, { route, kind }) {
    const { workbench } = this;
    const group = () => groupHolding(workbench.editor.files[file].root, workbench.node);
    const shift = (by) => () => {
      const index = group().nodes.indexOf(workbench.node) + by;
      if (index >= 0 && index <= group().nodes.length) workbench.diagram.move(file, workbench.node, file, group(), index);
    };
    const remove = () => workbench.edit({ do: "remove", file, route }, null);
    const inGroup = group() ? [
      smallButton("↑", shift(-1), { "aria-label": "Move up" }),
      smallButton("↓", shift(2), { "aria-label": "Move down" }),
      smallButton("Move", () => workbench.diagram.beginMove(file, workbench.node), { title: "Then click the gap where it should go" }),
      smallButton("Remove", remove),
    ] : [];
    const adding = (label, word, title) => kind && smallButton(label, () => this.palette({ do: word, file, route }), { title });
    const tools = [adding("Then", "then", "Add a step after this one"), adding("Plan B", "plan_b", "Choose what to do if this fails")];
    return html("div", { class: "tools" }, inGroup, tools);
  }

  // `target` is a gap in a group, or a node that is to have a next step or a Plan B.
  palette(target) {
    const { kinds, trees } = this.workbench.editor;
    const entries = [
      ...Object.values(kinds).map((kind) => ({ kind, title: kind.name, about: kind.about, values: {} })),
      ...trees.map((name) => ({ kind: kinds.use, title: `use ${name}`, about: "Another tree.", values: { use: name } })),
    ];
    const list = html("div", { class: "palette" });
    const oninput = () => {
      const words = search.value.toLowerCase().split(/[\s_]+/).filter(Boolean);
      const has = (text) => words.every((word) => text.toLowerCase().includes(word));
      const rank = ({ title }) => (title.toLowerCase() === words.join("_") ? 0 : has(title) ? 1 : 2);
      const found = entries.filter(({ title, about }) => has(`${title} ${about}`)).sort((a, b) => rank(a) - rank(b));
      const choice = (entry) =>
        html("button", { "data-kind": entry.title, onclick: () => this.newNode(target, entry) },
          html("b", {}, entry.title), " ", html("small", {}, entry.about.replaceAll("`", "")));
      list.replaceChildren(...(found.length ? found.map(choice) : ["Nothing matches."]));
    };
    const onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      list.firstElementChild?.click();
    };
    const search = html("input", { type: "search", placeholder: "Search", "aria-label": "Search the nodes", oninput, onkeydown });
    this.turnTo(true);
    this.show({ add: "Add a node", then: "And then", plan_b: "If it fails" }[target.do], search, html("div", { class: "adding" }, list));
    this.workbench.diagram.markGap(target.group && [...target.group.route, target.index].join("/"));
    oninput();
    search.focus();
  }

  newNode(target, { kind, values }) {
    const { workbench } = this;
    const isBranch = target.do === "plan_b" || target.group?.form === "named";
    const naming = formRow(plainBox("name", { required: isBranch }), target.do === "plan_b" ? "plan_b" : isBranch ? (values.use ?? kind.name) : "");
    const rows = kind.boxes.map((box) => formRow(box, values[box.name]));
    const valueOf = (row) => [row.control.name, row.control.value];
    this.ask(kind.name, [html("p", {}, kind.about.replaceAll("`", "")), naming, ...rows], () => {
      const { group, ...where } = target;
      const name = naming.control.value.trim();
      const change = { route: group?.route, ...where, name, kind: kind.name, values: Object.fromEntries(rows.map(valueOf)) };
      return workbench.edit(change, { route: group ? [...group.route, isBranch ? name : target.index] : target.route });
    });
    (rows[0] ?? naming).control.focus();
  }

  newPlace(at) {
    const { workbench } = this;
    const naming = formRow(plainBox("name", { required: true, takes: "such as loading_bay" }));
    const add = () => workbench.edit({ do: "place", file: workbench.editor.map, name: naming.control.value, at }, null);
    this.ask("A new place", [naming], add);
    naming.control.focus();
  }

  ask(title, rows, submit) {
    const button = html("button", { class: "small primary", form: "adding" }, "Add");
    const onsubmit = async (event) => {
      event.preventDefault();
      if (button.disabled) return;
      button.disabled = true; // or a double click would add two
      await submit();
      button.disabled = false;
    };
    this.turnTo(true);
    this.show(title, button, html("form", { id: "adding", class: "adding", onsubmit }, rows));
  }

  pointTools({ kind, file, route, node }) {
    const inPath = kind === "waypoint" && Number.isInteger(route.at(-1)) && !sameRoute(route, node);
    const remove = () => this.workbench.edit({ do: "remove", file, route }, null);
    return (inPath || kind === "place") && smallButton(inPath ? "Remove the point" : "Remove", remove);
  }

  pointRows({ spot: [x, y, heading], file, route }) {
    const [unit, size] = this.workbench.editor.unit;
    const row = (name, value, change) =>
      this.row(plainBox(name), value === null ? "" : Number(value.toFixed(3)), (typed) => {
        const number = Number(typed.replace(",", "."));
        if (typed.trim() && Number.isFinite(number)) this.workbench.edit({ do: "point", file, route, ...change(number) });
        else this.workbench.queue.notify(`Not saved: “${typed}” is not a number.`);
      });
    return [
      row(`x (${unit})`, x / size, (number) => ({ to: [number * size, y] })),
      row(`y (${unit})`, y / size, (number) => ({ to: [x, number * size] })),
      row("heading (°)", heading === null ? null : toDegrees(heading), (number) => ({ heading: (number * Math.PI) / 180 })),
    ];
  }
}
