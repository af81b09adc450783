"""Driving in the real simulator, with its default noise, judged by where the robot truly goes."""

import json
import shutil
from math import degrees, dist, hypot
from pathlib import Path

import pytest

from matchtree.geometry import wrap
from matchtree.project.loading import check_project
from matchtree.project.project import Setup

HERE = Path(__file__).parent


class Outing:
    """One match, stepped by hand so that a test can interfere with it."""

    def __init__(self, match):
        self.match, self.robot, self.world = match, match.robot, match.simulator.world
        self.trail = [self.world.pose]
        self.velocities = [self.robot.velocity]
        self.times = [self.robot.time]

    def until(self, condition):
        while not self.match.over and not condition(self.world.pose):
            self.match.step()
            self.trail.append(self.world.pose)
            self.velocities.append(self.robot.velocity)
            self.times.append(self.robot.time)
        return self

    def end(self):
        self.result = self.until(lambda pose: False).match.result()
        return self

    def speed_near(self, *point):
        """The least speed within 15 cm of a point."""
        both = zip(self.trail, self.velocities, strict=True)
        return min(hypot(*now[:2]) for pose, now in both if dist(pose.point, point) < 0.15)

    def miss(self, *point):
        return dist(self.world.pose.point, point)

    def askew(self, heading):
        return abs(degrees(wrap(self.world.pose.heading - heading)))

    def noted(self, words):
        return [entry for entry in self.match.timeline if words in entry.text]

    @property
    def cleanly(self):
        """True if it succeeded with no collision; otherwise what went wrong."""
        result = self.result
        return (result.status, result.collisions) == ("success", 0) or result


@pytest.fixture
def go(team):
    for folder in ("robots", "maps"):
        shutil.copytree(HERE / folder, team.folder / folder)
    return lambda tree, robot="mecanum", **options: Outing(team.match(tree, robot, **options))


@pytest.fixture(params=["mecanum", "tank"])
def robot(request):
    return request.param


@pytest.fixture
def warnings(go, team):
    def of(tree):
        return check_project(Setup("mecanum", str(team.tree(tree)), folder=team.folder)).warnings

    return of


@pytest.fixture
def draw(team):
    """Writes a straight PathPlanner path. The file's (2, 2) is (-2, -1) in the yard."""

    def write(start=(2, 2), end=(5, 2), name="drawn", **changes):
        def point(share):
            return {key: a + share * (b - a) for key, a, b in zip("xy", start, end, strict=True)}

        limits = {"maxVelocity": 3, "maxAcceleration": 3, "maxAngularVelocity": 540}
        content = {
            "version": "2025.0",
            "waypoints": [
                {"anchor": point(0), "nextControl": point(1 / 3)},
                {"anchor": point(1), "prevControl": point(2 / 3)},
            ],
            "globalConstraints": {**limits, "maxAngularAcceleration": 720},
            "idealStartingState": {"velocity": 0, "rotation": 0},
            "goalEndState": {"velocity": 0, "rotation": 90},
        }
        for key, value in changes.items():
            content[key] = {**content[key], **value} if isinstance(value, dict) else value
        team.write(f"trees/{name}.path", json.dumps(content))

    return write
