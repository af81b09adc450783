"""The timeline and the score, as `run` prints them."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from rich.console import Console
from rich.text import Text

from matchtree.match.frame import Frame
from matchtree.match.player import Player
from matchtree.match.result import Result
from matchtree.tree.outline import Outline

_STYLES = {"health": "yellow", "plan": "magenta", "error": "red", "score": "green", "said": "cyan"}
_OUTCOMES = {"success": "Finished", "failure": "Failed", "timeout": "Out of time"}
STEP_DEPTH = 2  # named nodes this near to the root are the steps of a routine


class Commentary:
    """Prints from a thread of its own, so that a slow terminal never holds up a tick."""

    def __init__(self) -> None:
        self._console = Console(highlight=False, soft_wrap=True)
        self._printer = ThreadPoolExecutor(max_workers=1)
        self._steps: dict[str, str] = {}

    def begin(self, player: Player) -> None:
        project, options = player.project, player.options
        self._had_autonomous = options.plays != "teleop"
        for outline in project.outlines:
            self._find_steps(outline, STEP_DEPTH)
        draws = player.scorer.draws
        facts = [
            f"routine {project.routine}" if project.routine else "no routine",
            f"start {options.start or player.staging.field.start_name}",
            *(f"{name} {choice}" for name, choice in draws.items()),
            *([f"event {project.setup.event}"] if project.setup.event else []),
            f"seed {options.seed}",
        ]
        self._print(Text.assemble((f"{project.name}: ", "bold"), ", ".join(facts), "\n"))

    def _find_steps(self, outline: Outline, depth: int) -> None:
        for child in outline.children:
            label = child.name or (child.detail.partition(" ")[0] if child.kind == "use" else "")
            if label:
                self._steps[child.id] = label
            elif depth:
                self._find_steps(child, depth - 1)

    def tick(self, frame: Frame) -> None:
        time = f"{max(0.0, frame.time):6.1f} s  " if frame.changes or frame.notes else ""
        begun = [c.node for c in frame.changes if c.state == "running" and c.node in self._steps]
        failed = [change.node for change in frame.changes if change.state == "failure"]
        for note in frame.notes:
            below = [step for step in failed if step.startswith(f"{note.node}/")]
            while any(note.node.startswith(step) or step in below for step in begun):
                self._print(Text.assemble((time, "dim"), (self._steps[begun.pop(0)], "bold")))
            text = f'"{note.text}"' if note.kind == "said" else note.text
            self._print(Text.assemble((time, "dim"), "  ", (text, _STYLES.get(note.kind, ""))))
        for step in begun:
            self._print(Text.assemble((time, "dim"), (self._steps[step], "bold")))

    def end(self, result: Result | None) -> None:
        if result:
            self._print(_summary(result, self._had_autonomous))
        self._printer.shutdown()

    def _print(self, text: Text) -> None:
        self._printer.submit(self._console.print, text)


def _summary(result: Result, had_autonomous: bool) -> Text:
    x, y, heading = result.final_pose
    text = Text("\n")
    if had_autonomous:
        reason = f": {result.reason}" if result.reason else "."
        text.append(f"{_OUTCOMES[result.status]} at {result.finished_s:.1f} s{reason}\n")
    text.append(f"The robot ended at ({x:.2f} m, {y:.2f} m), heading {heading:.0f} deg.\n")
    for other in result.others:
        why = f": {other.reason}" if other.reason else "."
        ended = f"{_OUTCOMES[other.status].lower()} at {other.finished_s:.1f} s{why}"
        text.append(f"{other.name}, from {other.start}: {ended}\n")
    for contact in result.contacts:
        (first, second), (x, y) = contact.robots, contact.at
        place = f"{contact.time:.1f} s, at ({x:.2f} m, {y:.2f} m) and {contact.speed:.1f} m/s"
        text.append(f"{first} and {second} touched at {place}.\n", "yellow")
    if result.score is not None:
        width = max(map(len, [*result.items, "collisions"]))
        for name, points in result.items.items():
            text.append(f"  {name:<{width}} {points:>4}\n")
        text.append(f"  {'score':<{width}} {result.score:>4}\n", "bold")
        text.append(f"  {'collisions':<{width}} {result.collisions:>4}")
    return text
