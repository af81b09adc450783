// Finding things in the topic `editor`. A route is the keys and indexes that lead into a file.
import { html } from "./dom.js";

export const sameRoute = (a, b) => Boolean(a && b) && JSON.stringify(a) === JSON.stringify(b);
export const childrenOf = (node) => node.groups.flatMap((group) => group.nodes);
export const allNodes = (node) => (node ? [node, ...childrenOf(node).flatMap(allNodes)] : []);
export const findNode = (root, route) => allNodes(root).find((node) => sameRoute(node.route, route));
export const nodeName = (node) => node.branch || node.keys.name || "";

// The list or the named branches that a node is one of.
export const groupHolding = (root, node) =>
  allNodes(root).flatMap((each) => each.groups).find((group) => group.form !== "single" && group.nodes.includes(node));

export const fileLabel = (name, { stock }) => (stock ? `${name.split(/[\\/]/).slice(-2).join("/")} (stock)` : name);

export const fileChooser = (label, onChoose) =>
  html("select", { class: "small", "aria-label": label, onchange: ({ target }) => onChoose(target.value) });

export function offerFiles(select, files, names, chosen) {
  select.replaceChildren(...names.map((value) => html("option", { value }, fileLabel(value, files[value]))));
  select.value = chosen;
}
