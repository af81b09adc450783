// The rehearsal report. report.py builds its data, and findings.py describes it.
import { html, seconds } from "./dom.js";
import { FieldView } from "./field.js";
import { TreeView } from "./tree.js";

const percent = (share) => `${(100 * share).toFixed(share > 0.99 && share < 1 ? 1 : 0)}%`;
const signed = (value) => `${value < 0 ? "\u2212" : "+"}${Math.abs(value).toFixed(1)}`;
const command = (line) => html("details", {}, html("summary", {}, "command"), html("code", {}, line));

function section(id, title, remark, ...content) {
  const heading = html("header", {}, html("h2", {}, title), html("span", { class: "remark" }, remark));
  return html("section", { class: "panel", id }, heading, html("div", { class: "scroll" }, ...content));
}

function table(headings, rows) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("table", {}, row("th", headings), rows.map((cells) => row("td", cells)));
}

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

function pathsSection({ field, paths }) {
  const holder = html("div", { class: "field-holder" });
  const view = new FieldView(holder, field);
  const ordered = paths.toSorted((a, b) => a.bad - b.bad);
  ordered.forEach(({ points, bad }, index) => view.line(index, points, bad ? "bad" : "faint"));
  const worst = paths.some(({ bad }) => bad) ? "; the worst are red" : "";
  return section("paths", "Paths", `${paths.length} matches${worst}`, holder);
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
    `${signed(mean)} (${interval.map(signed).join(" to ")}) `,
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

function failuresSection({ failures, worst }) {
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
    "with no fault added",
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
    findings.comparisons.length > 0 && comparisonsSection(findings),
    findings.faults.length > 0 && faultsSection(findings),
    failuresSection(findings),
    Object.keys(findings.coverage).length > 0 && coverageSection(data),
  ];
  document.body.append(pageHeader(data), html("main", {}, sections));
}
