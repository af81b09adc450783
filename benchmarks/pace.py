"""How long a team's PathPlanner autos take, beside what pathplannerlib plans for their paths.

python benchmarks/pace.py FOLDER [SEEDS]

The folder is imported as a user would import it. The lines and the planned times are
pathplannerlib's own, and distances are by the estimate.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pathplannerlib import config, path

from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Project, Setup

JOINED = 0.08  # m; a path that starts further than this from the last one's end leaves a gap


class Planned(NamedTuple):
    """What pathplannerlib makes of one path."""

    line: NDArray[np.complex128]  # points about a centimetre apart
    seconds: float
    ends_at_rest: bool


class Driven(NamedTuple):
    seconds: float  # for which a path was being followed
    off_line: float
    off_end: float  # the worst, of the paths that end at rest


def plan(name: str) -> Planned:
    drawn = path.PathPlannerPath.fromPathFile(name)
    trajectory = drawn.getIdealTrajectory(config.RobotConfig.fromGUISettings())
    # Its own points can stop short of the last anchor.
    places = [*(p.position for p in drawn.getAllPathPoints()), drawn.getWaypoints()[-1].anchor]
    points = np.array([complex(place.x, place.y) for place in places])
    line = np.linspace(points[:-1], points[1:], 30).T.ravel()
    return Planned(line, trajectory.getTotalTimeSeconds(), not drawn.getGoalEndState().velocity)


def paths_of(command: dict[str, Any]) -> Iterator[str]:
    if command["type"] == "path":
        yield command["data"]["pathName"]
    for inner in command["data"].get("commands", ()):
        yield from paths_of(inner)


def drive(project: Project, seed: int, planned: list[Planned]) -> Driven | None:
    """None if the routine did not drive all of its paths to their ends."""
    assert project.autonomous
    leaves = {each.id for each in project.autonomous.outline.walk() if each.kind == "follow_path"}
    match, lines = Match(project, Options(seed)), np.concatenate([each.line for each in planned])
    corner, running = complex(*match.robot.field.bounds[:2]), False
    seconds, off_line, ends = 0.0, 0.0, []
    while not match.over:
        before = match.robot.time
        match.step()
        here = complex(*match.robot.pose.point) - corner
        if running:
            seconds += match.robot.time - before
            off_line = max(off_line, abs(lines - here).min())
        for change in match.changes:
            if change.node in leaves:
                running = change.state == "running"
                ends += [here] * (change.state == "success")
    if len(ends) != len(planned):
        return None
    misses = [abs(end - p.line[-1]) for end, p in zip(ends, planned, strict=True) if p.ends_at_rest]
    return Driven(seconds, off_line, max(misses, default=0.0))


def main(folder: Path, seeds: int, scratch: Path) -> None:
    (scratch / "pathplanner").symlink_to(folder)
    path.getDeployDirectory = config.getDeployDirectory = lambda: str(scratch)
    new = [sys.executable, "-m", "matchtree", "new", "team", "--from-pathplanner", str(folder)]
    subprocess.run(new, cwd=scratch, check=True, capture_output=True)
    ratios, joined, off_end = [], [], []
    for auto in sorted(folder.glob("autos/*.auto")):
        planned = [plan(name) for name in paths_of(json.loads(auto.read_text())["command"])]
        if not planned:
            continue
        project = load(Setup("mybot", auto.stem, folder=scratch / "team"))
        runs = [run for seed in range(seeds) if (run := drive(project, seed, planned))]
        if len(runs) < seeds:
            print(f"{auto.stem:22} did not finish in {seeds - len(runs)} of {seeds}")
            ratios.append(float("inf"))
            continue
        seconds = sum(each.seconds for each in planned)
        gap = max(abs(a.line[-1] - b.line[0]) for a, b in pairwise(planned)) if planned[1:] else 0
        ratios.append(median(run.seconds for run in runs) / seconds)
        off_line = max(run.off_line for run in runs)
        joined += [off_line] * int(gap <= JOINED)
        off_end.append(max(run.off_end for run in runs))
        print(
            f"{auto.stem:22} planned {seconds:5.2f} s, driven {ratios[-1]:.2f} times that; "
            f"{off_line * 100:2.0f} cm off the line, {off_end[-1] * 100:.0f} cm off an end"
            + (f"; its paths have a gap of {gap:.2f} m" if gap > JOINED else "")
        )
    print(f"median: {median(ratios):.3f} times what pathplannerlib plans")
    print(f"off the line: at most {max(joined) * 100:.1f} cm in the {len(joined)} with no gap")
    print(f"off an end: at most {max(off_end) * 100:.1f} cm")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else 5, Path(temporary))
