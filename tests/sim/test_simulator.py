"""The simulator is driven here by raw commands, and held to the stated noise."""

from itertools import pairwise
from math import degrees, dist, inf, isnan
from statistics import mean, median, stdev

import pytest

from matchtree.devices.signals import Commands
from matchtree.geometry import Pose
from matchtree.project.backends import build_simulator
from matchtree.project.loading import load
from matchtree.project.options import Options, stage
from matchtree.project.project import Setup

WHEELS = ["front_left", "front_right", "back_left", "back_right"]
FORWARD, LEFT = (1, 1, 1, 1), (-1, 1, 1, -1)
INCH = 0.0254


def simulator(project, start="1.3,-0.6,90", **options):
    sim = build_simulator(project, stage(project, Options(start=start, **options)))
    while not sim.read().started:
        pass
    return sim


def noisy(team, noise):
    team.write("robots/noisy.yaml", f"extends: moe\nnoise: {{{noise}}}")
    return load(Setup("noisy"))


def run(sim, seconds, wheels=(0, 0, 0, 0), power=0.5, touching=False, **outputs):
    outputs |= {name: sign * power for name, sign in zip(WHEELS, wheels, strict=True)}
    sim.write(Commands(outputs, touching=touching))
    end, readings = sim.world.time + seconds - 1e-9, []
    while sim.world.time < end:
        readings.append(sim.read())
    return readings


def values(readings, device):
    return [value for value, _ in dict.fromkeys(r.samples[device] for r in readings)]


def test_against_a_wall_the_drive_encoders_spin_and_the_odometry_wheels_stand_still(moe):
    sim = simulator(moe, "1.3,0,0")
    run(sim, 1.5, FORWARD, 0.8)
    pushing = run(sim, 1, FORWARD, 0.8)
    driven, free = values(pushing, "front_left_encoder"), values(pushing, "odo_forward")
    assert (driven[-1] - driven[0]) * moe.robot.devices["front_left_encoder"].scale > 0.3
    assert abs(free[-1] - free[0]) * moe.robot.devices["odo_forward"].scale < 0.002
    assert [collision.what for collision in sim.world.contacts.collisions] == ["the wall"]


def test_a_piece_gets_its_friction_as_it_is_first_touched_even_by_another_piece():
    sim = simulator(load(Setup("frcbot")), "6.6,2.5,0")
    space, homes = sim.world.space, [piece.pose for piece in sim.world.pieces]
    assert not space.constraints
    sim.world.body.velocity = 4.0, 0.0
    run(sim, 6)
    pieces = [(piece, home) for piece, home in zip(sim.world.pieces, homes, strict=True)]
    moved = [piece for piece, home in pieces if dist(piece.body.position, home.point) > 1e-6]
    assert 10 < len(moved) <= len(space.constraints) / 2 < 400
    assert all(piece.pose.point == tuple(piece.body.position) for piece in moved)
    assert all(piece.body.is_sleeping for piece in moved)


def test_contact_that_the_routine_asked_for_is_no_collision(moe):
    sim = simulator(moe, "1.3,0,0")
    run(sim, 1.5, FORWARD, touching=True)
    assert sim.world.pose.x == pytest.approx(63 * INCH, abs=0.005)
    assert not sim.world.contacts.collisions


def test_the_crater_rim_stops_the_robot_and_only_the_arm_parks(moe):
    sim = simulator(moe, "1.47,0,90")
    run(sim, 2, FORWARD, 0.3)
    assert [collision.what for collision in sim.world.contacts.collisions] == ["crater"]
    assert sim.referee.items["parking"] == 0
    run(sim, 1.2, slide_motor=1.0)
    assert sim.referee.items["parking"] == 10


def test_a_hanging_robot_goes_nowhere_until_its_lift_lets_it_down(moe):
    sim = simulator(moe, "red_depot")
    before = sim.world.pose
    run(sim, 1, FORWARD, lift_motor=0.5)
    assert (sim.world.pose, sim.referee.score) == (before, 0)
    run(sim, 1.4, lift_motor=1.0)
    assert sim.referee.items["landing"] == 30


@pytest.mark.parametrize(
    ("gold", "silver", "points"),
    [(0, 0, 0), (1.9, 0, 0), (2.2, 0, 25), (2.2, 0.5, 25), (9, 1.5, 0)],
)
def test_sampling_needs_the_gold_wholly_off_and_the_silver_still_on(moe, gold, silver, points):
    sim = simulator(moe, draws=("gold=left",))
    row = [
        piece
        for piece in sim.world.pieces
        if piece.is_own(sim.world.field) and piece.group == "depot_row"
    ]
    for piece, inches in zip(row, (gold, silver, 0), strict=True):
        piece.put_down(piece.home.then(Pose(inches * INCH, 0)))
    sim.referee.look()
    assert sim.referee.items["sampling"] == points


def test_a_marker_scores_only_in_the_own_depot(moe):
    for start, points in (("1.4,-1.4,0", 15), ("-1.4,1.4,180", 0), ("1.3,0,0", 0)):
        sim = simulator(moe, start)
        run(sim, 0.8, marker_servo=0.9)
        assert sim.referee.items["claiming"] == points


def test_strafing_is_slower_than_driving_and_pulls_the_heading(moe):
    ratios, yaws = [], []
    for seed in range(8):
        ahead, aside = simulator(moe, seed=seed), simulator(moe, "1.3,-0.6,0", seed=seed)
        for sim, wheels in ((ahead, FORWARD), (aside, LEFT)):
            run(sim, 0.5, wheels, 0.4)
        heading = aside.world.pose.heading
        for sim, wheels in ((ahead, FORWARD), (aside, LEFT)):
            run(sim, 0.5, wheels, 0.4)
        ratios.append(aside.world.body.velocity.length / ahead.world.body.velocity.length)
        yaws.append(abs(degrees(aside.world.pose.heading - heading)) * 10)
    assert mean(ratios) == pytest.approx(0.8, abs=0.02)
    assert 1.5 < mean(yaws) < 5


def test_the_noise_drawn_for_a_match_has_the_stated_spread(moe):
    sims = [build_simulator(moe, stage(moe, Options(seed=seed))) for seed in range(150)]
    worlds = [sim.world for sim in sims]
    assert stdev(world.pose.x for world in worlds) == pytest.approx(0.01, rel=0.2)
    assert stdev(degrees(world.pose.heading) for world in worlds) == pytest.approx(1, rel=0.2)
    assert stdev(world.axes["back_left"].strength for world in worlds) == pytest.approx(
        0.05, rel=0.2
    )
    volts = [12 * world.battery for world in worlds]
    assert 12 <= min(volts) < 12.1 and 13.4 < max(volts) <= 13.5
    assert {world.draws["gold"] for world in worlds} == {"left", "center", "right"}

    for world in worlds:
        world.arena.time, world.axes["back_left"].travel = 29.0, 10.0
        world.pose = world.pose.then(Pose(10, 0))
        world.remember()
        world.past.look_back(0)

    def spread(device):
        readings = [sim._sensors[device].measure() for sim in sims]
        return stdev(readings) if device == "imu" else stdev(readings) / mean(readings)

    assert degrees(spread("imu")) == pytest.approx(2, rel=0.2)
    assert spread("odo_forward") == pytest.approx(0.005, rel=0.2)
    assert spread("back_left_encoder") == pytest.approx(0.03, rel=0.2)


def test_ranges_come_at_30_hz_with_noise_and_wild_readings_and_see_nothing_past_2_m(moe):
    sim = simulator(moe, "0.9,0.3,-90")
    truth = 70.5 * INCH + sim.world.pose.y - 7.5 * INCH
    readings = run(sim, 30)
    ranges = values(readings, "range_front")
    sane = [distance for distance in ranges if abs(distance / truth - 1) < 0.08]
    assert len(ranges) == pytest.approx(900, abs=15)  # a late tick can miss one
    assert median(sane) == pytest.approx(truth, rel=0.01)
    assert stdev(sane) / truth == pytest.approx(0.02, rel=0.15)
    assert 0.005 < sum(distance < 0.9 * truth for distance in ranges) / 900 < 0.035
    assert median(values(run(simulator(moe), 1), "range_front")) == inf


def test_tags_come_late_at_15_hz_and_only_in_plain_view(moe):
    sim = simulator(moe, "0,-0.95,-90")
    readings = run(sim, 10)
    sights = values(readings, "camera")
    gap = dist(sim.world.pose.to_field(1.5 * INCH, 0), (0, -70.5 * INCH))
    assert len(sights) == pytest.approx(150, abs=4)
    assert min(r.time - r.samples["camera"].time for r in readings) == pytest.approx(0.1)
    assert {tag.id for sight in sights for tag in sight.tags} == {2}
    assert stdev(sight.tags[0].x for sight in sights) == pytest.approx(0.02 * gap**2, rel=0.2)
    behind_the_lander = run(simulator(moe, "0,1.1,-90"), 1)
    assert not any(sight.tags for sight in values(behind_the_lander, "camera"))


def test_the_battery_sags_under_load(moe):
    sim = simulator(moe, faults=("robot:pinned@0",))
    rested = mean(values(run(sim, 1), "battery"))
    assert values(run(sim, 1, FORWARD, 1.0), "battery")[-1] < rested - 0.5


def test_each_sensor_fault_does_what_it_says_and_then_ends(team):
    moe = noisy(team, "jitter: 0")

    def seen(kind):
        sim = simulator(moe, faults=(f"odo_forward:{kind}@0.2+1",))
        readings = run(sim, 1.5, FORWARD, 0.3)
        assert readings[-1].samples["odo_forward"] == healthy[-1].samples["odo_forward"]
        return [reading.samples["odo_forward"] for reading in readings[40:55]]

    healthy = run(simulator(moe), 1.5, FORWARD, 0.3)
    true = [reading.samples["odo_forward"] for reading in healthy]
    assert set(seen("dead")) == {true[8]}
    assert seen("frozen") == [(true[8].value, sample.time) for sample in true[40:55]]
    assert all(isnan(sample.value) for sample in seen("nan"))
    assert seen("late") == [
        (old.value, new.time) for old, new in zip(true[15:30], true[40:55], strict=True)
    ]
    assert stdev(sample.value for sample in seen("wild")) > 2000


def test_motor_faults_and_shoves_move_the_truth(moe):
    def travel(*faults):
        sim = simulator(moe, faults=faults)
        run(sim, 0.3, slide_motor=0.5)
        return sim.world.axes["slide_motor"].travel

    assert travel("slide_motor:dead@0") == travel("slide_motor:jammed@0") == 0
    assert 0 < travel("slide_motor:weak@0") < 0.7 * travel()
    sim = simulator(moe, "1.25,0,0", faults=("robot:shove@0.1",))
    before = sim.world.pose.point
    run(sim, 1)
    assert 0.15 < dist(before, sim.world.pose.point) < 0.45


EXACT = "jitter: 0, dead_band: 0, command_delay: 0, sensor_delay: 0"


def exact(team, **changes):
    settings = dict(pair.split(": ") for pair in EXACT.split(", ")) | changes
    return noisy(team, ", ".join(f"{key}: {value}" for key, value in settings.items()))


@pytest.mark.parametrize("key", ["command_delay", "sensor_delay"])
@pytest.mark.parametrize("delay", [0.01, 0.08])
def test_a_delay_shifts_the_readings_by_just_that_long(team, key, delay):
    def counts(project):
        gently = run(simulator(project), 1.2, FORWARD, 0.2)  # so that no wheel slips
        return [readings.samples["odo_forward"] for readings in gently]

    prompt, late = counts(exact(team)), counts(exact(team, **{key: delay}))
    speed = (prompt[-1].value - prompt[-11].value) / 0.2
    assert [sample.time for sample in late] == [sample.time for sample in prompt]
    assert (prompt[-1].value - late[-1].value) / speed == pytest.approx(delay, abs=0.001)


def test_some_ticks_are_late_and_the_rest_keep_the_beat(moe):
    times = [readings.time for readings in run(simulator(moe), 50)]
    late = [time for time in times if abs(time * 50 - round(time * 50)) > 1e-6]
    assert len(late) / len(times) == pytest.approx(0.02, abs=0.006)
    assert 0.055 < max(b - a for a, b in pairwise(times)) <= 0.06


def test_power_within_the_dead_band_moves_nothing_and_full_power_loses_nothing(team):
    def travel(project, power):
        sim = simulator(project)
        run(sim, 0.5, FORWARD, power)
        return sim.world.axes["back_left"].travel

    worn, new = exact(team, dead_band="20%"), exact(team)
    assert travel(worn, 0.19) == 0 < travel(new, 0.19)
    assert travel(worn, 1.0) == travel(new, 1.0)


@pytest.mark.parametrize(
    ("written", "share", "late"),
    [("0", 0, 0.04), ("5%", 0.05, 0.04), ("60 ms", 0.02, 0.06), ("[5%, 60 ms]", 0.05, 0.06)],
)
def test_jitter_is_written_as_a_share_or_a_time_or_both(team, written, share, late):
    jitter = noisy(team, f"jitter: {written}").robot.noise.jitter
    assert (*jitter.share, *jitter.late) == pytest.approx((share, share, 0, late))


def test_quiet_faults_give_believable_values(team):
    project = exact(team)

    def change(device, *kinds):
        sim = simulator(project, "1.1,0,0", faults=tuple(f"{device}:{k}@0.2" for k in kinds))
        readings = run(sim, 1.18, (0.5, 1, 0.5, 1), 0.25)
        return readings[8].samples[device].value, readings[-1].samples[device].value

    for device in ("odo_forward", "imu"):
        before, after = change(device)
        for kind, share in (("scaled", 0.75), ("backwards", -1)):
            assert change(device, kind)[1] - before == pytest.approx(share * (after - before), 0.01)
    assert degrees(change("imu", "biased")[1] - change("imu")[1]) == pytest.approx(3)
    distance = change("range_front")[1]
    assert change("range_front", "biased")[1] == pytest.approx(distance + 0.05)
    assert change("range_front", "scaled")[1] == pytest.approx(distance * 0.75)


def test_a_collision_has_the_speed_at_which_the_surfaces_met(moe):
    sim, speed = simulator(moe, "1.1,0,0"), 0.0
    while not sim.world.contacts.collisions:
        speed = sim.world.body.velocity.x
        run(sim, 0.02, FORWARD)
    assert sim.world.contacts.collisions[0].speed == pytest.approx(speed, rel=0.05)


def test_each_error_makes_its_own_quantity_wrong(moe):
    def after(seconds, power, *errors):
        sim = simulator(moe, errors=errors)
        start, counts = sim.world.pose.point, run(sim, seconds, FORWARD, power)[-1].samples
        return dist(start, sim.world.pose.point), counts["odo_forward"].value

    def speed(*errors):
        return after(1.4, 0.4, *errors)[0] - after(1, 0.4, *errors)[0]

    assert speed("top_speed=-20%") / speed() == pytest.approx(0.8, abs=0.02)
    assert after(0.2, 0.3, "mass=+100%")[0] < 0.8 * after(0.2, 0.3)[0]
    assert after(0.2, 1, "grip=-50%")[0] / after(0.2, 1)[0] == pytest.approx(0.5, abs=0.1)
    assert after(0.2, 1, "delay=200 ms")[0] == after(0.2, 0.3, "dead_band=30%")[0] == 0
    assert after(1, 0.4, "odometry_scale=10%")[1] / after(1, 0.4)[1] == pytest.approx(1.1, 0.002)
    set_down = [stage(moe, Options(errors=errors)) for errors in ((), ("start_error=5 cm",))]
    poses = [build_simulator(moe, staging).world.pose for staging in set_down]
    assert dist(poses[0].point, poses[1].point) == pytest.approx(0.05)


def test_a_gyro_has_a_scale_error(team):
    sim = simulator(exact(team, gyro_drift=0, gyro_scale="[5%, 5%]"), "1.1,0,0")
    before = sim.world.pose.heading
    reading = run(sim, 0.8, (-1, 1, -1, 1), 0.3)[-1].samples["imu"].value
    assert reading / (sim.world.pose.heading - before) == pytest.approx(1.05, abs=0.002)
