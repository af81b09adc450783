// A page that holds one tree, for `render -o FILE.html`.
import { html, panel, smallButton } from "./dom.js";
import { inspect } from "./inspector.js";
import { TreeView } from "./tree.js";

export function start({ caption: [title, ...lines], trees: cards }) {
  const holder = html("div", { class: "scroll" });
  const details = html("div", { class: "scroll" }, "Click a node to see its YAML.");
  const onSelect = (card) => details.replaceChildren(inspect(card));
  const trees = cards.map((card) => new TreeView(holder, card, onSelect));
  const button = (label, open) =>
    smallButton(label, () => trees.forEach((tree) => tree.openAll(open)));
  const heading = html("div", {}, html("h1", {}, title), lines.map((line) => html("p", {}, line)));
  const tools = [button("Open all", true), button("Fold all", false)];
  document.body.append(
    html("header", { class: "page-header" }, heading),
    html("main", {}, panel("tree", "Tree", tools, holder), panel("node", "Node", [], details)),
  );
}
