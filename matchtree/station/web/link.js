// The line to the station: topics come in, orders go out. It reconnects by itself.
const SILENCE = 1500; // ms without a message, after which the line counts as dead
const RETRY = 700;
const CLOCK_DRIFT = 0.00002; // s allowed for at each message

export class StationLink {
  // `onTopics` is given each message's topics, and `onLine` whether there is a line.
  constructor(onTopics, onLine) {
    Object.assign(this, { onTopics, onLine, socket: null, watching: false, views: [], key: "" });
    this.connect();
    setInterval(() => performance.now() - this.heardAt > SILENCE + RETRY && this.connect(), RETRY);
  }

  connect() {
    if (this.socket) {
      this.socket.onclose = this.socket.onmessage = null;
      this.socket.close();
      this.onLine(false);
    }
    const query = new URLSearchParams(location.search);
    if (this.watching) query.set("watch", "");
    this.offset = -Infinity;
    this.heardAt = performance.now();
    this.socket = new WebSocket(`ws://${location.host}/ws?${query}`);
    this.socket.onopen = () => this.view();
    this.socket.onclose = () => this.onLine(false);
    this.socket.onmessage = ({ data }) => this.hear(JSON.parse(data));
  }

  hear({ clock, ...topics }) {
    this.heardAt = performance.now();
    if (this.offset === -Infinity) this.onLine(true);
    // The quickest message tells the station's clock best, and none can make it seem later.
    this.offset = Math.max(this.offset - CLOCK_DRIFT, clock - this.heardAt / 1000);
    if (topics.seat) this.watching = !topics.seat.yours;
    this.key = topics.key ?? this.key;
    this.onTopics(topics);
  }

  // Ask for the larger topics of these views.
  view(views = this.views) {
    this.views = views;
    this.send("view", { views });
  }

  // Send an edit. The answer has its `revision`, or a `copy` on offer, or an `error`.
  async post(edit) {
    const query = new URLSearchParams(location.search);
    query.set("key", this.key);
    try {
      const answer = await fetch(`/edit?${query}`, { method: "POST", body: JSON.stringify(edit) });
      return answer.ok ? await answer.json() : { error: await answer.text() };
    } catch {
      return { error: "there is no link to the station." };
    }
  }

  // Now, on the station's clock.
  get time() {
    return this.offset + performance.now() / 1000;
  }

  send(word, fields = {}) {
    if (this.socket.readyState !== WebSocket.OPEN) return;
    const timed = word === "pads" || word === "start";
    if (timed && !Number.isFinite(this.time)) return;
    this.socket.send(JSON.stringify({ do: word, ...fields, ...(timed && { at: this.time }) }));
  }
}
