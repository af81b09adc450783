"""A robot that is unsure of where it is, or of who else is about."""

from math import hypot

import pytest

from matchtree import Pose, Twist
from matchtree.navigation.following.control import Pace
from matchtree.navigation.following.course import Waypoint, lay_course
from matchtree.navigation.resumable import finish
from matchtree.robot.driving.caution import Caution

CROWDED = """
    format: 1
    boundary: {size: [8, 6]}
    starts: {middle: {at: [0, 0, 0]}}
    unmapped:
      other: {box: [1, 0], size: [0.3, 0.3], height: 0.4}
"""


def unsure(outing, spread, really_behind=0.0):
    locator, pose = outing.robot.locator, outing.robot.pose
    locator.place(Pose(pose.x - really_behind, pose.y, pose.heading), spread, 0.01)
    return outing


@pytest.fixture
def blind(team, go, robot):
    return team.write("robots/blind.yaml", f"extends: {robot}\ndevices: {{range_front: null}}")


def test_an_unsure_robot_meets_a_wall_no_harder_than_a_touch(go, blind):
    def hardest(spread):
        outing = unsure(go("drive_straight: [2.15, 0]", blind, start="0.5,0,0"), spread, 0.35)
        return max(hit.speed for hit in outing.end().world.contacts.collisions)

    assert hardest(0.02) > 0.6
    assert hardest(0.2) < 0.3


@pytest.mark.parametrize(
    ("start", "off_path", "slows"), [(1.9, 0.03, False), (1.9, 0.15, True), (0, 0.15, False)]
)
def test_a_robot_that_is_off_its_course_slows_beside_an_obstacle(go, start, off_path, slows):
    robot, pace = go("idle", start=f"{start},0,0").robot, Pace()
    ends = [Waypoint((start, 0.0)), Waypoint((start + 0.2, 0.0))]
    robot.locator.estimate = robot.locator.estimate._replace(velocity=Twist(1.0))
    course = finish(lay_course(ends, 0.0, robot.drive.limits))
    Caution(robot, robot.navigator.known).limit(pace, course, 0.0, off_path)
    assert (pace.most < 0.6) == slows


def test_an_unsure_robot_keeps_its_speed_in_the_open(go, blind):
    sure, lost = (unsure(go("drive_to: [1, 0]", blind), spread).end() for spread in (0.02, 0.2))
    assert lost.result.finished_s == pytest.approx(sure.result.finished_s, abs=0.1)


@pytest.mark.parametrize(
    ("tree", "knows"),
    [
        ("drive_to: [0.3, 0]", False),
        ("follow_path: [[0.3, 0]]", False),
        ("drive_to: {goal: [0.3, 0], tolerance: 0.6}", True),
        ("drive_by: 0.3", True),
    ],
)
def test_a_move_to_a_place_does_not_succeed_when_the_robot_cannot_know(go, team, tree, knows):
    robot = team.write("robots/blind.yaml", "extends: mecanum\ndevices: {range_front: null}")
    result = unsure(go(tree, robot), 0.5).end().result
    assert (result.status == "success", "cannot know" in result.reason) == (knows, not knows)


@pytest.fixture
def among_others(team, go):
    team.write("maps/crowded.yaml", CROWDED)
    return team.write("robots/careful.yaml", "extends: tank\nmap: crowded")


def test_among_other_robots_it_reverses_slowly_except_over_ground_just_seen(go, among_others):
    def fastest_back(tree):
        return -min(velocity.forward for velocity in go(tree, among_others).end().velocities)

    assert fastest_back("drive_by: -0.5") == pytest.approx(0.25, abs=0.07)
    assert fastest_back("sequence: [{drive_by: 0.3}, {drive_by: -0.25}]") > 0.4


def test_among_other_robots_it_goes_ahead_slowly_once_its_front_ranger_fails(go, among_others):
    def fastest(*faults):
        outing = go("sequence: [wait: 2, drive_by: 0.6]", among_others, faults=faults).end()
        return max(velocity.forward for velocity in outing.velocities)

    assert fastest("range_front:dead@0") < 0.33 < 0.5 < fastest()


def test_among_other_robots_it_begins_a_turn_slowly(go, among_others):
    def fastest_corner(robot):
        turns = [velocity.turn for velocity in go("turn_by: 45", robot).end().velocities]
        return max(turns) * hypot(0.19, 0.175)

    assert fastest_corner(among_others) < 0.33 < 0.45 < fastest_corner("tank")


def test_even_an_unplanned_move_stops_short_of_another_robot(go, among_others):
    result = go("drive_by: 1.5", among_others).end().result
    assert (result.collisions, "blocked" in result.reason) == (0, True)
