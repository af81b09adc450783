// A recorded match at any moment. `match` is what History.for_playback gives.
import { countUpTo, html } from "./dom.js";

export const indexAt = (times, time) => Math.max(0, countUpTo(times, time + 1e-6) - 1);

// What a FieldView and a TreeView show at one tick.
export function momentAt({ times, poses, truth, moments, looks, flights }, index) {
  const now = { pose: poses[index], truth: truth?.[index], path: [], parts: [], changes: [], bodies: {} };
  for (const moment of moments) {
    if (moment.index > index) break;
    now.changes.push(...(moment.changes ?? []));
    now.health = moment.health ?? now.health;
    now.path = moment.path ?? now.path;
    now.parts = moment.parts ?? now.parts;
    Object.assign(now.bodies, moment.bodies);
  }
  for (const [key, brief] of Object.entries(now.bodies)) {
    now.bodies[key] = brief && (brief.body ??= { ...looks[brief[0]], pose: brief.slice(1) });
  }
  const until = index === times.length - 1 ? Infinity : times[index]; // a shot may land after the last tick
  const soFar = ([kind, path, hit]) => [kind, path.filter(([time]) => time <= until), hit, path.at(-1)[0] <= until];
  now.flights = flights.filter(([, path]) => path[0][0] <= until).map(soFar);
  return now;
}

// The round button that plays a match. `range` gives the first, present and last times.
export class PlayButton {
  constructor(range, seek, speed = () => 1) {
    Object.assign(this, { range, seek, speed, frame: null });
    this.element = html("button", { class: "play", "aria-label": "Play", onclick: () => this.toggle() });
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.element.setAttribute("aria-label", "Play");
  }

  toggle() {
    if (this.frame) return this.pause();
    const [first, present, last] = this.range();
    let [time, before] = [present < last ? present : first, performance.now()];
    const advance = () => {
      time += ((performance.now() - before) / 1000) * this.speed();
      before = performance.now();
      this.seek(time);
      this.frame = requestAnimationFrame(advance);
      if (time >= last) this.pause();
    };
    this.element.setAttribute("aria-label", "Pause");
    this.frame = requestAnimationFrame(advance);
  }
}
