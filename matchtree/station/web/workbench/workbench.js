// The Edit and Event tabs. They show the topics of workbench.py, and send the edits of edits.py.
import { html, panel, smallButton } from "./dom.js";
import { Diagram } from "./diagram.js";
import { EditQueue } from "./edit_queue.js";
import { EventView } from "./event.js";
import { FieldEditor } from "./field_editor.js";
import { Forms } from "./forms.js";
import { Scrubber } from "./scrubber.js";
import { YamlPane } from "./yaml_pane.js";
import { fileChooser, findNode, offerFiles, sameRoute } from "./nodes.js";

export class Workbench {
  // `chosen` is a file, the route of a node in it, and perhaps a point on the field.
  constructor(link) {
    Object.assign(this, { link, editor: null, chosen: null, treeFile: "" });
    this.queue = new EditQueue(link, () => this.editor, () => this.field.drawHandles());
    this.field = new FieldEditor(this);
    this.scrubber = new Scrubber(this);
    this.diagram = new Diagram(this);
    this.forms = new Forms(this);
    this.yaml = new YamlPane(this);
    this.event = new EventView(this);
    this.trees = fileChooser("Tree", (file) => this.showTree(file));
    this.history = ["Undo", "Redo"].map((word) => smallButton(word, () => this.edit({ do: word.toLowerCase() }), { id: word.toLowerCase() }));
    this.element = html("main", { id: "edit" },
      panel("edit-field", "Field", [this.field.pointer, ...this.field.tools], this.field.holder),
      panel("diagram", "Tree", [this.trees, ...this.history], this.diagram.element),
      html("div", { class: "column" }, this.forms.element, this.yaml.element),
      this.scrubber.element,
    );
    addEventListener("keydown", (event) => this.onKey(event));
  }

  // Gives whether it was saved. If so, `next` is chosen, unless the user has gone on to something else.
  async edit(change, next) {
    const [saving, { opened }] = [this.queue.add(change), this.forms];
    this.scrubber.showProgress();
    const saved = await saving;
    if (saved && next !== undefined && opened === this.forms.opened) this.choose(next && { ...next, file: this.fileFor(change.file) });
    return saved;
  }

  // After a stock file has been copied, the page goes on with the copy.
  fileFor(name) {
    const { files } = this.editor;
    return files[name] ? name : Object.keys(files).find((own) => name?.replaceAll("\\", "/").endsWith(`/${own.replaceAll("\\", "/")}`));
  }

  get node() {
    return this.chosen?.route && findNode(this.editor.files[this.chosen.file]?.root, this.chosen.route);
  }

  isChosen(file, route) {
    return this.chosen?.file === file && sameRoute(this.chosen.route, route);
  }

  choose(chosen) {
    this.chosen = chosen;
    this.diagram.moving = null;
    this.forms.close();
    this.diagram.draw();
    this.field.drawHandles();
    if (chosen) this.yaml.open(chosen.file, true);
  }

  showTree(file) {
    this.trees.value = this.treeFile = file;
    this.choose(null);
    this.yaml.open(file);
  }

  // `has` says whether any of some topics has changed.
  draw({ scene, editor, preview, rehearsal, working }, has) {
    if (!editor) return;
    if (editor.error) return this.queue.notify(`The files cannot be shown. ${editor.error}`);
    if (editor !== this.editor) this.showEditor(editor);
    this.fieldIsOld ||= has("editor");
    if (this.fieldIsOld && !this.field.isDragging) {
      this.fieldIsOld = false;
      this.field.showScene(scene);
      this.scrubber.show(preview, scene);
    } else if (has("preview")) this.scrubber.show(preview, scene);
    this.scrubber.showProgress(working?.preview);
    this.event.show(editor.event, rehearsal, working?.rehearsal);
  }

  showEditor(editor) {
    const [before, files] = [this.editor, editor.files];
    this.editor = editor;
    if (this.chosen) this.chosen.file = this.fileFor(this.chosen.file);
    if (!this.chosen?.file) this.chosen = null;
    const trees = Object.keys(files).filter((name) => files[name].root || name === editor.routine);
    const kept = editor.routine === before?.routine && this.fileFor(this.treeFile);
    this.treeFile = kept || editor.routine;
    offerFiles(this.trees, files, [...new Set([...trees, this.treeFile])].filter(Boolean), this.treeFile);
    this.history.forEach((button) => {
      button.disabled = !editor[button.id];
      button.title = editor[button.id] && `${button.textContent} the last change to ${editor[button.id]}`;
    });
    this.diagram.draw();
    this.forms.refresh();
    this.yaml.open(this.fileFor(this.yaml.file) || this.treeFile || Object.keys(files)[0]);
    this.queue.resume();
  }

  onKey(event) {
    if (this.element.hidden || !this.editor) return;
    if (event.key === "Escape") return this.choose(null);
    if (event.target.matches("input, textarea") || !(event.ctrlKey || event.metaKey)) return;
    const word = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
    if (!word) return;
    event.preventDefault();
    this.edit({ do: word });
  }
}
