from math import atan2, degrees, dist

import pytest

import matchtree
from matchtree.sim.faults import parse_fault


def test_it_scores_two_loads_and_climbs_among_all_the_fuel(team):
    match = team.match(robot="frcbot", start="red_left_trench", seed=4)
    result = match.play()
    assert len(match.simulator.world.pieces) == 504 + 8
    assert (result.status, result.collisions, result.items["tower"]) == ("success", 0, 15)
    assert result.items["fuel"] > 30


def test_without_cameras_it_slows_down_and_without_its_shooter_it_climbs():
    faults = ["camera:dead@0", "limelight:dead@0", "shooter_left:dead@5"]
    result = matchtree.play("frcbot", faults=faults)
    assert (result.plans["route"], result.plans["fuel"]) == ("by_the_wheels", "no_more")
    assert (result.items["fuel"], result.items["tower"], result.collisions) == (8, 15, 0)


@pytest.mark.parametrize(("height", "passes_at"), [(0.5, 0.64), (0.6, 2.3)])
def test_only_a_low_robot_takes_the_trench(team, height, passes_at):
    text = f"format: 1\nextends: frcbot\nbody: {{height: {height}}}\n"
    robot = team.write("robots/mine.yaml", text)
    match = team.match("drive_to: [6.3, 0.7]", robot=robot, start="3,0.7,0")
    while match.simulator.world.pose.x < 4.62:
        match.step()
    assert match.simulator.world.pose.y == pytest.approx(passes_at, abs=0.2)
    assert match.play().collisions == 0


def test_the_event_leaves_the_tower_to_its_partners():
    result = matchtree.play("frcbot", event="partners_climb", faults=["shooter_left:dead@0"])
    assert (result.plans["ending"], result.items["tower"]) == ("stay", 0)


def test_in_teleop_it_faces_the_hub_while_driving_and_then_shoots(team):
    steps = "[{hold: left_bumper, left_y: -0.7, for: 1.2 s}, {right_trigger: 1, for: 2.5 s}]"
    pad = team.write("pad.yaml", f"format: 1\nsteps: {steps}\n")
    match = team.match(robot="frcbot", gamepad=str(pad), phases="teleop")
    while match.robot.time < 1.2:
        match.step()
    x, y, heading = match.simulator.world.pose
    assert x < 3
    assert degrees(heading) == pytest.approx(degrees(atan2(4.035 - y, 4.619 - x)), abs=4)
    items = match.play().items
    assert items["fuel_if_ahead"] + items["fuel_if_behind"] == 8


def test_a_hopper_whose_sensor_is_stuck_goes_on_feeding_while_the_shooter_dips():
    result = matchtree.play("frcbot", faults=["hopper_beam:frozen@0"])
    assert result.items["fuel"] > 30


@pytest.mark.sweep
@pytest.mark.parametrize("seed", [4, 7, 12])
def test_stopped_dead_at_speed_with_no_tag_in_view_it_hits_nothing_and_blames_nothing(team, seed):
    match = team.match(robot="frcbot", seed=seed)
    robot, world = match.robot, match.simulator.world
    while world.body.velocity.x > -3 or world.pose.x > 5.1:  # until it is on the bump, coming back
        assert not match.over
        match.step()
    pinned_at = robot.time
    match.simulator.inject(parse_fault(f"robot:pinned@{pinned_at}+1.5", robot.file))
    while robot.time < pinned_at + 1.5:
        match.step()
        sees_tags = any(it.is_fix for it in robot.locator.inquiry.leader.innovations)
        assert robot.time < pinned_at + 0.3 or not sees_tags
    assert dist(world.pose.point, robot.pose.point) < 2 * robot.locator.estimate.belief.worst_spread
    result = match.play()
    assert max(result.collision_speeds, default=0) < 0.3
    assert [entry.text for entry in result.timeline if entry.kind == "health"] == []
