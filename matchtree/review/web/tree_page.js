// A page that holds one tree, for `render -o FILE.html`.
import { html } from "./dom.js";
import { inspect } from "./inspector.js";
import { TreeView } from "./tree.js";

export function start({ caption: [title, ...lines], trees: cards }) {
  const holder = html("div", { class: "scroll" });
  const details = html("div", { class: "scroll" }, "Click a node to see its YAML.");
  const onSelect = (card) => details.replaceChildren(inspect(card));
  const trees = cards.map((card) => new TreeView(holder, card, onSelect));
  const button = (label, open) =>
    html("button", { class: "small", onclick: () => trees.forEach((tree) => tree.openAll(open)) }, label);
  const heading = html("div", {}, html("h1", {}, title), lines.map((line) => html("p", {}, line)));
  const tools = [button("Open all", true), button("Fold all", false)];
  document.body.append(
    html("header", { class: "page-header" }, heading),
    html(
      "main",
      {},
      html("section", { class: "panel" }, html("header", {}, html("h2", {}, "Tree"), tools), holder),
      html("section", { class: "panel" }, html("header", {}, html("h2", {}, "Node")), details),
    ),
  );
}
