"""Every shared path and auto, beside what pathplannerlib plans for it."""

import json
import shutil
from math import dist, radians
from statistics import median
from typing import NamedTuple

import pytest

from matchtree.geometry import Pose, wrap
from matchtree.match.match import Match
from matchtree.project.loading import load
from matchtree.project.options import Options
from matchtree.project.project import Setup

pytestmark = pytest.mark.sweep

BRAKING = 10.0  # m/s lost for each second that a path takes longer, if nothing follows a flying end
# How far from a path's end the robot may be, in metres and degrees.
AT_REST, AT_SPEED = (0.035, 4), (0.11, 8)
# This one spins while it brakes as hard as another team's robot can, and ours slides past its end,
# by 8 to 23 degrees from seed to seed.
TOO_HARD = {"AtoB.traj": (0.15, 25)}
# Its curve has a hook half way, which pathplannerlib plans no time for and a robot must stop in.
DOUBLES_BACK = "NewBackFromIntakeRight.path"


class Leg(NamedTuple):
    """One path. Markers are pairs of a name and the seconds from its start."""

    end: Pose
    seconds: float
    markers: list
    end_speed: float = 0.0


@pytest.fixture
def plan(team, cli, data, monkeypatch):
    """All the shared files become one team's, with team 2412's robot."""
    from pathplannerlib import config, events, path
    from wpimath.kinematics import ChassisSpeeds

    deploy, copy = team.folder / "deploy", {"dirs_exist_ok": True, "copy_function": shutil.copyfile}
    for source, home in (
        ("autos/2412/autos", "pathplanner/autos"),
        ("autos/2412/paths", "pathplanner/paths"),
        ("paths/pathplanner", "pathplanner/paths"),
        ("autos/3256/choreo", "choreo"),
        ("paths/choreo", "choreo"),
    ):
        shutil.copytree(data / source, deploy / home, **copy)
        (deploy / home).chmod(0o755)
    shutil.copyfile(data / "autos/2412/settings.json", deploy / "pathplanner/settings.json")
    cli("new", ".", "--from-pathplanner", deploy)
    # Room all round, since a real field's walls are not where an empty one has them.
    boundary = "boundary: {box: [10, 5], size: [20, 10]}"
    team.write("maps/wide.yaml", f"{boundary}\nclock: {{autonomous: 60 s}}")
    robot = team.folder / "robots/mybot.yaml"
    lines = (line for line in robot.read_text().splitlines() if not line.endswith(".auto"))
    robot.write_text("\n".join(lines).replace("map: field", "map: wide"))
    for module in (config, path):
        monkeypatch.setattr(module, "getDeployDirectory", lambda: str(deploy))
    settings = config.RobotConfig.fromGUISettings()

    def planned(file, from_rest):
        if file.suffix == ".traj":
            drawn = path.PathPlannerPath.fromChoreoTrajectory(file.stem)
            trajectory = drawn.getIdealTrajectory(settings)
        else:
            drawn = path.PathPlannerPath.fromPathFile(file.stem)
            heading = drawn.getIdealStartingState().rotation
            trajectory = drawn.getIdealTrajectory(settings)
            if from_rest:
                trajectory = drawn.generateTrajectory(ChassisSpeeds(), heading, settings)
        firing = (events.OneShotTriggerEvent, events.TriggerEvent)
        fired = (each for each in trajectory.getEvents() if isinstance(each, firing))
        markers = [(it._name, it.getTimestamp()) for it in fired if getattr(it, "_active", True)]
        last = trajectory.getEndState()
        # Its own states can stop a little short of the last anchor.
        point = last.pose if file.suffix == ".traj" else drawn.getWaypoints()[-1].anchor
        end = Pose(point.x, point.y, last.pose.rotation().radians())
        return Leg(end, trajectory.getTotalTimeSeconds(), markers, last.linearVelocity)

    return planned


def driven(team, file):
    """Each path that a routine followed to its end, as the robot believes that it went.

    A path is done while the robot still brakes, so the last one's end is where it comes to rest.
    """
    routine = team.tree(f"sequence: [use: {json.dumps(str(file))}, wait: 0.5 s]")
    project = load(Setup("mybot", str(routine)))
    leaves = {node.id for node in project.autonomous.outline.walk() if node.kind == "follow_path"}
    match, legs, began = Match(project, Options(strict=True)), [], 0.0
    while not match.over:
        robot, passed_before = match.robot, len(match.robot.navigator.passings)
        match.step()
        for change in (change for change in match.changes if change.node in leaves):
            if change.state == "running":
                began, seen = robot.time, passed_before
            elif change.state == "success":
                passed = (each for each in robot.navigator.passings[seen:] if not each.is_end)
                markers = [(each.marker.name, each.time - began) for each in passed]
                legs.append(Leg(robot.pose, robot.time - began, markers))
    assert match.result().status == "success", f"{file.name}: {match.result().reason}"
    return [*legs[:-1], legs[-1]._replace(end=match.robot.pose)]


def paths_of(command):
    own = [command["data"]["pathName"]] if command["type"] == "path" else []
    return own + [name for each in command["data"].get("commands", ()) for name in paths_of(each)]


def assert_ends_alike(name, ours, theirs, metres, degrees):
    assert dist(ours.end.point, theirs.end.point) < metres, name
    assert abs(wrap(ours.end.heading - theirs.end.heading)) < radians(degrees), name


def assert_markers_alike(name, ours, theirs):
    assert sorted(it for it, _ in ours.markers) == sorted(it for it, _ in theirs.markers), name
    pairs = zip(sorted(ours.markers), sorted(theirs.markers), strict=True)
    for (marker, fired), (_, planned) in pairs:
        # pathplannerlib moves a marker to the nearest of its states, which are 20 cm apart. So it
        # fires at the very start one that a robot needs a quarter of a second to reach from rest.
        assert fired == pytest.approx(planned, abs=0.08 if planned else 0.3), (name, marker)


def test_each_path_ends_where_and_when_it_is_planned_to_with_its_markers(plan, team):
    files = [*team.folder.glob("deploy/*/paths/*.path"), *team.folder.glob("deploy/*/*.traj")]
    late, markers = {}, 0
    for file in sorted(files):
        theirs, (ours,) = plan(file, from_rest=True), driven(team, file)
        assert_ends_alike(file.name, ours, theirs, *TOO_HARD.get(file.name, AT_REST))
        assert_markers_alike(file.name, ours, theirs)
        late[file.name] = ours.seconds - theirs.seconds - theirs.end_speed / BRAKING
        markers += len(ours.markers)
    assert (len(late), markers) == (86, 31)
    assert 0 < late.pop(DOUBLES_BACK) < 2
    assert median(map(abs, late.values())) < 0.08, late
    assert sum(abs(seconds) > 0.27 for seconds in late.values()) <= 7, late
    assert max(map(abs, late.values())) < 0.55, late


def test_each_auto_passes_the_ends_of_its_paths_at_the_planned_pace(plan, team):
    ratios = {}
    for file in sorted(team.folder.glob("deploy/*/autos/*.auto")):
        names = paths_of(json.loads(file.read_text())["command"])
        files = [file.parents[1] / "paths" / f"{name}.path" for name in names]
        theirs = [plan(each, from_rest=not number) for number, each in enumerate(files)]
        ours = driven(team, file)
        assert_ends_alike(file.name, ours[-1], theirs[-1], *AT_REST)
        for one, other in zip(ours, theirs, strict=True):
            assert_ends_alike(file.name, one, other, *(AT_SPEED if other.end_speed else AT_REST))
            assert_markers_alike(file.name, one, other)
        ratios[file.name] = sum(it.seconds for it in ours) / sum(it.seconds for it in theirs)
    # Where an auto's paths do not join, the robot drives the gap, and pathplannerlib plans none.
    assert len(ratios) == 18 and median(ratios.values()) < 1.08, ratios
    assert all(0.9 < ratio < 1.27 for ratio in ratios.values()), ratios


def test_a_half_turn_that_swings_past_its_heading_is_not_taken_for_a_wall(plan, team):
    file = team.folder / "deploy/pathplanner/paths/RT-Close-Hub-intakeback.path"
    project, planned = load(Setup("mybot", str(file))), plan(file, from_rest=True)
    for seed in range(8):
        match = Match(project, Options(seed, strict=True))
        assert not [entry for entry in match.play().timeline if "against" in entry.text]
        assert abs(wrap(match.robot.pose.heading - planned.end.heading)) < radians(8)
