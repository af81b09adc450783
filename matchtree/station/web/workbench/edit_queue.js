// Sending edits one at a time, each against the files as the last one left them.
import { html, smallButton } from "./dom.js";

export class EditQueue {
  // `editor` gives that topic as it is now. `onDropped` is called when an edit was not made.
  constructor(link, editor, onDropped) {
    Object.assign(this, { link, editor, onDropped, waiting: 0, last: Promise.resolve(), resume: () => {}, dismiss: () => {} });
    this.notice = html("div", { id: "notice", role: "alert", hidden: "" });
  }

  add(change) {
    this.dismiss();
    this.waiting++;
    this.last = this.last.then(async () => {
      const saved = await this.send(change);
      this.waiting--;
      if (!saved) this.onDropped();
      return saved;
    });
    return this.last;
  }

  async send(change) {
    const version = change.file && { version: this.editor().files[change.file]?.version ?? "" };
    const { error, copy, revision } = await this.link.post({ ...version, ...change });
    if (error) this.notify(`Not saved: ${error}`);
    if (copy) {
      const words = `That is a stock file, and stays as it is. Make the change in a copy, ${copy}, which then stands in for it?`;
      return (await this.notify(words, "Copy and change")) && this.send({ ...change, in_a_copy: true });
    }
    if (!error && this.editor().revision < revision) await new Promise((resume) => (this.resume = resume));
    return !error;
  }

  // Gives whether the offer, if there is one, was taken.
  notify(words, offer = "") {
    this.dismiss();
    return new Promise((answer) => {
      const close = (taken) => {
        this.notice.hidden = true;
        answer(taken);
      };
      this.dismiss = () => close(false);
      const buttons = [offer && smallButton(offer, () => close(true), { class: "small primary" }), smallButton(offer ? "Cancel" : "Close", this.dismiss)];
      this.notice.replaceChildren(html("span", {}, words), ...buttons.filter(Boolean));
      this.notice.className = offer ? "offer" : "";
      this.notice.hidden = false;
    });
  }
}
