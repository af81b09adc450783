// The rehearsal report. report.py builds its data, and findings.py describes it.
import { html, panel, percent, seconds, signed, svg, table } from "./dom.js";
import { FieldView, upright } from "./field.js";
import { TreeView } from "./tree.js";

const command = (line) => html("details", {}, html("summary", {}, "command"), html("code", {}, line));

const OTHER_COLOURS = ["#ffd23c", "#c4a8ff", "#7ee2a8", "#ff9de1", "#ffffff"];
const ROOMY = 6; // a margin of this many everyday errors fills its bar

const section = (id, title, remark, ...content) =>
  panel(id, title, html("span", { class: "remark" }, remark), html("div", { class: "scroll" }, ...content));

function bar(share, label, tone = "") {
  const fill = html("i", { class: tone, style: `width: ${100 * Math.max(0, share)}%` });
  return html("span", { class: "bar" }, html("span", {}, fill), label);
}

function pageHeader({ title, about, findings }) {
  const [low, high] = findings.mean_score_interval.map((value) => value.toFixed(1));
  const figures = {
    Matches: String(findings.runs),
    [`Mean (95%: ${low} to ${high})`]: findings.mean_score.toFixed(1),
    [findings.full_score_is_stated ? "In full" : "As good as the best"]: percent(findings.full_score_rate),
    Collisions: String(findings.collisions),
    ...(findings.others.length && { "Robot contacts": String(findings.robot_contacts) }),
    "Median finish": seconds(findings.finished_s.median),
  };
  const figure = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  const facts = [...about, ...(findings.interrupted ? ["interrupted"] : [])].join(" \u00b7 ");
  return html(
    "header",
    { class: "page-header" },
    html("div", {}, html("h1", {}, title), html("p", {}, facts)),
    html("dl", { class: "figures" }, Object.entries(figures).map(figure)),
  );
}

function scoresSection({ scores, tasks }) {
  const tallest = Math.max(...Object.values(scores));
  const column = ([score, count]) =>
    html(
      "li",
      {},
      html("span", {}, String(count)),
      html("i", { style: `height: ${(8 * count) / tallest}em` }),
      html("b", {}, score),
    );
  const ordered = Object.entries(scores).sort(([a], [b]) => a - b);
  const rates = Object.entries(tasks).map(([name, share]) => [name, bar(share, percent(share))]);
  const histogram = html("ol", { class: "histogram" }, ordered.map(column));
  return section("scores", "Scores", "matches at each score", histogram, table(["Task", "Scored in"], rates));
}

function pathsSection({ field, paths, findings, robot }) {
  const holder = html("div", { class: "field-holder" });
  const view = new FieldView(holder, field);
  const names = [...new Set(paths.flatMap(({ others }) => Object.keys(others)))];
  const colour = (name) => `--other: ${OTHER_COLOURS[names.indexOf(name)] ?? "var(--true)"}`;
  paths.toSorted((a, b) => a.bad - b.bad).forEach(({ points, bad, others }, index) => {
    view.line(index, points, bad ? "bad" : "faint");
    for (const [name, theirs] of Object.entries(others)) view.line(`${index} ${name}`, theirs, "other").style = colour(name);
  });
  const spots = findings.contacts.flatMap((pair) => pair.spots);
  view.overlay.append(...spots.map(([x, y]) => upright(x, y, { class: "contact" }, svg("circle", { r: 5 }))));
  const key = (name) => html("span", { style: colour(name) }, html("i"), name);
  const keys = names.length > 0 && html("p", { class: "keys" }, [robot, ...names].map(key));
  const remarks = [`${paths.length} matches`, paths.some(({ bad }) => bad) && "the worst are red", spots.length && "rings are contacts"];
  return section("paths", "Paths", remarks.filter(Boolean).join("; "), holder, keys);
}

function contactsSection({ contacts, clearing_wait: wait }, robot) {
  const row = ({ robots, chance, interval, time, at, speed, clearing_wait_s: clears, command: line }) => [
    html("b", {}, robots.join(" and ")),
    bar(chance, `${percent(chance)} (${interval.map(percent).join(" to ")})`, "loss"),
    at ? `${seconds(time)}, at ${at.map((value) => value.toFixed(2)).join(", ")} m, at ${speed.toFixed(1)} m/s` : "",
    clears === null ? "" : seconds(clears),
    line && command(line),
  ];
  const areOurs = contacts.some(({ robots, chance }) => chance > 0 && robots.includes(robot));
  const advice = wait
    ? `Waiting ${seconds(wait.seconds)} at our start clears all of ours, with a mean score of ${wait.mean_score.toFixed(1)}.`
    : areOurs && "No wait at our start clears all of ours.";
  const headings = ["Robots", "Chance (95%)", "When and where", "Our wait that clears it", "A match"];
  return section("contacts", "Contacts between robots", "the first of each match", table(headings, contacts.map(row)), html("p", {}, advice));
}

function marginsSection({ margins }) {
  const row = ({ name, text, room, command: line }) => [
    html("b", {}, name.replaceAll("_", " ")),
    text,
    bar(Math.min(1, (room ?? ROOMY) / ROOMY), room === null ? "" : `${room.toFixed(1)} times`, room !== null && room < 2 ? "loss" : ""),
    line && command(line),
  ];
  const headings = ["Quantity", "May be wrong by", "Against an everyday error", "A match beyond it"];
  return section("margins", "Margins", "how wrong each may be before points are lost, tightest first", table(headings, margins.map(row)));
}

function faultsSection({ faults }) {
  const most = Math.max(1, ...faults.map((fault) => fault.points_lost));
  const row = (fault) => [
    html("b", {}, fault.device),
    fault.kind,
    bar(fault.points_lost / most, fault.points_lost.toFixed(1), "loss"),
    fault.noticed ? `${fault.noticed} of ${fault.runs}` : html("span", { class: "chip warn" }, "never"),
    fault.no_plan_b ? html("span", { class: "chip bad" }, "no Plan B") : fault.caught_by.join(", "),
    command(fault.worst.command),
  ];
  const headings = ["Device", "Fault", "Points lost", "Health noticed", "Caught by", "Worst run"];
  const isNews = (fault) => fault.points_lost > 0 || fault.caught_by.length > 0;
  const rest = faults.filter((fault) => !isNews(fault));
  const harmless = html("summary", {}, `${rest.length} more faults cost nothing and changed no plan`);
  return section(
    "faults",
    "What each failure costs",
    "against the same matches without it",
    table(headings, faults.filter(isNews).map(row)),
    rest.length > 0 && html("details", { class: "rest" }, harmless, table(headings, rest.map(row))),
  );
}

function comparisonsSection({ comparisons }) {
  const verdict = ({ mean, interval, more_than_noise }) => [
    `${signed(mean)} (${interval.map((end) => signed(end)).join(" to ")}) `,
    html("span", { class: `chip ${more_than_noise ? "warn" : ""}` }, more_than_noise ? "more than noise" : "within noise"),
  ];
  const rows = comparisons.map((each) => [
    html("b", {}, each.name),
    each.mean_score.toFixed(1),
    verdict(each.score),
    verdict(each.finished_s),
  ]);
  const headings = ["Variant", "Mean", "Points", "Seconds"];
  return section("comparisons", "Comparisons", "on the same seeds", table(headings, rows));
}

function failuresSection({ failures, worst }, faults) {
  const rows = failures.map((each) => [
    String(each.matches),
    [html("b", {}, each.node), html("br"), each.reason],
    each.mean_score.toFixed(1),
    command(each.command),
  ]);
  const runs = worst.map((run) => [String(run.score), html("code", {}, run.command)]);
  return section(
    "failures",
    "Failures",
    faults.length ? `with the fault ${faults.join(" and ")}` : "with no fault added",
    rows.length ? table(["Matches", "Node and reason", "Mean", "First run"], rows) : "No node failed.",
    runs.length > 0 && table(["Score", "Worst runs"], runs),
  );
}

function coverageSection({ trees: [card], findings }) {
  const holder = html("div");
  const tree = new TreeView(holder, card);
  for (const [id, [ran, failed]] of Object.entries(findings.coverage)) {
    const words = ran ? `ran in ${ran}${failed ? `, failed in ${failed}` : ""}` : "never ran";
    tree.annotate(id, words, ran ? (failed ? "warn" : "good") : "bad");
  }
  findings.never_ran.forEach((id) => tree.select(id)); // opens the folds above them
  holder.querySelector(".selected")?.classList.remove("selected");
  return section("coverage", "Coverage", `over all ${findings.matches} matches`, holder);
}

export function start(data) {
  const { findings } = data;
  const sections = [
    scoresSection(findings),
    pathsSection(data),
    findings.contacts.length > 0 && contactsSection(findings, data.robot),
    findings.margins.length > 0 && marginsSection(findings),
    findings.comparisons.length > 0 && comparisonsSection(findings),
    findings.faults.length > 0 && faultsSection(findings),
    failuresSection(findings, data.faults),
    Object.keys(findings.coverage).length > 0 && coverageSection(data),
  ];
  document.body.append(pageHeader(data), html("main", {}, sections));
}
