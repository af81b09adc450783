import shutil
import textwrap
from pathlib import Path

import pytest

from matchtree.sim.flight import Flight, Moment

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
EXACT = "noise: {field: 0, launch_speed: 0, start_position: 0, start_heading: 0}"


class Orchard:
    """The example game, with changes to its map and its robot."""

    def __init__(self, team):
        self.team = team
        for folder in ("maps", "robots", "trees"):
            shutil.copytree(EXAMPLES / folder, team.folder / folder)

    def change(self, map="", robot=""):
        map, robot = textwrap.dedent(map).strip(), textwrap.dedent(robot).strip()
        self.team.write("maps/changed.yaml", f"format: 1\nextends: orchard\n{map}\n")
        self.team.tree("idle", "placebot_auto")
        text = f"format: 1\nextends: placebot\nmap: changed\n{EXACT}\n{robot}\n"
        return self.team.write("robots/changed.yaml", text)

    def match(self, map="", robot="", tree="idle", **options):
        return self.team.match(tree, robot=self.change(map, robot), **options)

    def problems(self, map="", robot="", tree="idle"):
        return [str(each) for each in self.team.problems(tree, self.change(map, robot))]


@pytest.fixture
def orchard(team):
    return Orchard(team)


@pytest.fixture
def run_for():
    def run(match, seconds):
        end = match.simulator.world.time + seconds
        while match.simulator.world.time < end and not match.over:
            match.step()
        return match.simulator.world

    return run


@pytest.fixture
def send(run_for):
    """Has the robot throw a new piece from anywhere, and waits for it to come down."""

    def throw(match, kind, start, velocity=(0, 0, 0), seconds=0.8, alliance=""):
        world = match.simulator.world
        piece = world.add_piece(kind, None, alliance=alliance)
        world.arena.air.launch(Flight(piece, Moment(world.time, *start), velocity, world))
        run_for(match, seconds)
        return piece

    return throw


@pytest.fixture
def lines():
    """The texts of some kinds in a match's timeline."""
    return lambda match, *kinds: [entry.text for entry in match.timeline if entry.kind in kinds]
