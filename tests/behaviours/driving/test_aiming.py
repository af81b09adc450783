"""Pointing the chassis at a place, and driving to the pieces that the camera sees."""

from math import atan2, degrees, dist, pi

import pytest

from matchtree.geometry import wrap

BALLS = """
    format: 1
    boundary: {size: [4, 3]}
    starts: {middle: {at: [0, 0, 0]}}
    kinds: {ball: {radius: 4 cm, height: 8 cm, mass: 50 g, colour: "#f07814"}}
    pieces: [{kind: ball, at: [0.8, 0.25]}, {kind: ball, at: [1.3, -0.2]}]
"""
FETCHER = """
    extends: %s
    map: balls
    devices: {camera: {kind: camera, at: [0.1, 0, 0], height: 0.4, pitch: 25, fov: 70}}
    subsystems: {vision: {kind: camera, camera: camera}}
    detectors: {ball: {kind: spots, hue: [10, 50]}}
"""
FETCH = "drive_to_piece: {detector: ball, size: 8 cm, short_by: 0.3}"


def off_target(pose, side=0.0, x=1, y=2):
    return abs(degrees(wrap(atan2(y - pose.y, x - pose.x) - side - pose.heading)))


def test_a_standing_robot_turns_a_side_to_a_place_and_says_when_it_is_there(go, robot):
    outing = go("race: [{aim_chassis: {at: north, side: 180}}, {wait_until: $aimed}]", robot).end()
    assert outing.cleanly is True
    assert off_target(outing.robot.pose, pi) < 2
    assert outing.robot.memory["aimed"] is False  # once it is no longer aiming


@pytest.mark.parametrize("aim", ["north", "{at: north, tolerance: 30 deg}"])
def test_a_robot_that_is_on_target_rests_its_wheels_until_it_is_knocked(go, robot, aim):
    outing, powered = go(f"race: [aim_chassis: {aim}, wait: 6 s]", robot), []
    outing.until(lambda _: outing.robot.time > 2.5)
    while outing.robot.time < 3.5:
        outing.match.step()
        powered += [motor.name for motor in outing.robot.drive.motors if motor.power]
    assert powered == []
    outing.world.body.angle += 0.1
    assert off_target(outing.end().robot.pose) < 0.7


@pytest.mark.parametrize(
    "move",
    [
        "drive_to: {goal: [1, -1]",
        "drive_straight: {goal: [1, -1]",
        "follow_path: {path: drawn.path",
    ],
)
def test_a_holonomic_robot_keeps_its_aim_while_it_drives(go, draw, move):
    draw()
    outing = go(move + ", aim_at: north}", start="-2,-1,0").until(lambda pose: pose.x > -1)
    assert outing.robot.memory["aimed"]
    since = len(outing.trail)
    assert max(map(off_target, outing.end().trail[since:])) < 4
    assert outing.speed_near(-0.5, -1) > 0.8


def test_a_tank_drive_takes_up_its_aim_at_the_end(go):
    outing = go("drive_to: {goal: [0.5, 0], aim_at: north}", "tank").end()
    assert off_target(outing.robot.pose) < 1


def test_the_driver_steers_while_the_chassis_aims(go, team):
    binding = "{axes: {forward: left_y}, do: {steer: {field_centric: true, aim_at: north}}}"
    team.tree(f"controls: {{Drive: {binding}}}", "sticks")
    robot = team.write("robots/driven.yaml", "extends: mecanum\nteleop: sticks")
    pad = team.write("pad.yaml", "format: 1\nsteps:\n  - {for: 3 s, left_y: 0.8}")
    outing = go(None, robot, start="-1,0,0", gamepad=str(pad), phases="teleop")
    since = len(outing.until(lambda pose: outing.robot.time > 1).trail)
    start = outing.world.pose.point
    outing.until(lambda pose: outing.robot.time > 2.5)
    assert dist(start, outing.world.pose.point) > 1
    assert max(map(off_target, outing.trail[since:])) < 4


def test_the_nearest_piece_in_view_is_driven_to_and_none_is_a_failure(go, team, robot):
    team.write("maps/balls.yaml", BALLS)
    fetcher = team.write("robots/fetcher.yaml", FETCHER % robot)
    outing = go(FETCH, fetcher).end()
    assert outing.cleanly is True
    assert outing.world.pose.to_local(0.8, 0.25) == pytest.approx((0.32, 0), abs=0.06)
    assert "sees no piece" in go(FETCH, fetcher, start="0,0,180").end().result.reason
