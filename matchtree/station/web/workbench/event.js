// The Event tab: other plans and parameters, saved as an event and rehearsed beside the base.
import { html, panel, percent, seconds, signed, smallButton, table } from "./dom.js";

export class EventView {
  constructor(workbench) {
    this.workbench = workbench;
    [this.plans, this.params, this.results] = [1, 2, 3].map(() => html("div", { class: "scroll" }));
    this.name = html("input", { name: "name", required: "", placeholder: "such as regionals", autocomplete: "off", autocapitalize: "off" });
    this.about = html("input", { name: "about", placeholder: "what is different there", autocomplete: "off" });
    const onsubmit = (event) => {
      event.preventDefault();
      this.save();
    };
    const saving = html("form", { onsubmit },
      html("label", {}, "Name", this.name), html("label", {}, "About", this.about),
      html("button", { class: "small primary", id: "save-event" }, "Save and rehearse"));
    this.element = html("main", { id: "event" },
      panel("event-plans", "Plans", html("small", {}, "tried from the top"), this.plans),
      panel("event-params", "Parameters", html("small", {}, "leave empty for the usual value"), this.params),
      panel("event-results", "Event", [], saving, this.results),
    );
  }

  show(form, rehearsal, progress) {
    if (JSON.stringify(form) !== JSON.stringify(this.form)) this.reset(form);
    if (rehearsal !== this.rehearsal || progress !== this.progress || !this.results.firstChild) this.showResults(rehearsal, progress);
    Object.assign(this, { rehearsal, progress });
  }

  reset(form) {
    this.form = form;
    [this.name.value, this.about.value] = [form.name, form.about];
    // Each plan's branches in order, and whether each is on.
    this.orders = Object.entries({ ...form.plans, ...form.branches }).map(([plan, branches]) => {
      const on = form.plans[plan] ?? branches;
      return [plan, [...new Set([...on, ...branches])].map((name) => ({ name, on: on.includes(name) }))];
    });
    this.inputs = Object.keys({ ...form.defaults, ...form.params }).map((name) =>
      html("input", { name, value: form.params[name] ?? "", placeholder: form.defaults[name]?.join(" or "), autocomplete: "off" }));
    const rows = this.inputs.map((input) => html("label", {}, html("span", {}, input.name), input));
    this.params.replaceChildren(...(rows.length ? rows : [html("p", { class: "empty" }, "These trees have no parameters.")]));
    this.drawPlans();
  }

  drawPlans() {
    const redrawing = (change) => () => {
      change();
      this.drawPlans();
    };
    const row = (branch, index, branches) => {
      const swap = (label, words, other) =>
        smallButton(label, redrawing(() => ([branches[index], branches[other]] = [branches[other], branch])),
          { "aria-label": `Try ${branch.name} ${words}`, disabled: branches[other] ? null : "" });
      const box = html("input", { type: "checkbox", checked: branch.on ? "" : null, onchange: redrawing(() => (branch.on = !branch.on)) });
      const letter = String.fromCharCode(65 + branches.filter(({ on }) => on).indexOf(branch));
      const chip = html("span", { class: branch.on ? "chip plan" : "chip" }, branch.on ? `Plan ${letter}` : "off");
      return html("li", { "data-branch": branch.name }, html("label", {}, box, chip, branch.name), swap("↑", "sooner", index - 1), swap("↓", "later", index + 1));
    };
    const lists = this.orders.flatMap(([plan, branches]) => [html("h3", {}, plan), html("ol", { "data-plan": plan }, branches.map(row))]);
    this.plans.replaceChildren(...(lists.length ? lists : [html("p", { class: "empty" }, "These trees have no plans.")]));
  }

  save() {
    const { version, branches, plans } = this.form;
    const orders = this.orders.map(([plan, each]) => [plan, each.filter(({ on }) => on).map(({ name }) => name)]);
    // An entry that the event has already may spell out a branch of its own, so it stays.
    const differs = ([plan, order]) => plan in plans || order.join("\n") !== branches[plan].join("\n");
    this.workbench.edit({
      do: "event", version, name: this.name.value.trim(), about: this.about.value,
      plans: Object.fromEntries(orders.filter(differs)),
      params: Object.fromEntries(this.inputs.filter(({ value }) => value.trim()).map(({ name, value }) => [name, value])),
    });
  }

  showResults(rehearsal, progress) {
    if (progress !== undefined) return this.results.replaceChildren(html("p", {}, "Rehearsing… ", html("progress", { value: progress })));
    if (!rehearsal?.base) {
      const hint = "Saving writes events/NAME.yaml, and plays the same matches with and without it. The trees stay as they are.";
      return this.results.replaceChildren(html("p", { class: "empty" }, rehearsal?.error ?? hint));
    }
    const { base, event, comparison, about } = rehearsal;
    const verdict = ({ mean, more_than_noise }, unit = "") => [
      `${signed(mean)}${unit} `,
      html("span", { class: more_than_noise ? "chip warn" : "chip" }, more_than_noise ? "more than noise" : "within noise"),
    ];
    const row = (label, figure, change = "") => [label, html("b", {}, figure(base)), html("b", {}, figure(event)), change];
    const rows = [
      row("Mean score", (each) => each.mean_score.toFixed(1), verdict(comparison.score)),
      row("Median finish", (each) => seconds(each.finished_s.median), verdict(comparison.finished_s, " s")),
      row(base.full_score_is_stated ? "In full" : "As good as its best", (each) => percent(each.full_score_rate)),
      row("Collisions", (each) => String(each.collisions)),
      ...Object.keys(base.tasks).map((task) => row(`Scored ${task}`, (each) => percent(each.tasks[task]))),
    ];
    const link = html("a", { href: `/rehearsal${location.search}`, target: "_blank" }, "The whole rehearsal");
    this.results.replaceChildren(
      table(["", "Base", comparison.name, "Mean change"], rows),
      html("p", { class: "empty" }, `${base.runs} matches each: ${about.join(" · ")}. `, link),
    );
  }
}
