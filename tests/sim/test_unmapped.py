"""What chance puts on the field, what comes and goes, and other robots."""

from itertools import combinations
from math import dist, inf

import pytest

from matchtree import Refused
from matchtree.geometry import Pose

ROBOT = """
    format: 1
    map: yard
    body: {length: 0.3, width: 0.3, mass: 5 kg}
    devices:
      left: {kind: motor, top_speed: 1 m/s}
      right: {kind: motor, top_speed: 1 m/s}
      eye: {kind: range, at: [0.15, 0, 0]}
    subsystems:
      drive: {kind: tank, left: [left], right: [right], track: 0.25}
"""
YARD = """
format: 1
boundary: {size: [4, 4]}
alliances: [red, blue]
starts: {side: {at: [-1, 0, 0]}}
zones: {east: {box: [1, 0], size: [1.6, 3]}, all: {box: [0, 0], size: [4, 4]}}
kinds: {ball: {radius: 0.05}}
"""


@pytest.fixture
def yard(team):
    def match(more, root="idle", **options):
        team.write("maps/yard.yaml", YARD + more)
        return team.match(root, robot=team.write("robots/bot.yaml", ROBOT), **options)

    return match


def until(match, seconds):
    while match.simulator.world.time < seconds:
        match.step()
    return match.simulator.world


def test_scattered_things_keep_to_their_zone_and_apart_and_follow_the_seed(yard):
    posts = "unmapped: {post: {radius: 0.1, within: east, count: 5, apart: 0.3}}"
    layouts = [
        [it.pose.point for it in yard(posts, seed=seed).simulator.world.arena.unmapped]
        for seed in (1, 1, 2)
    ]
    assert layouts[0] == layouts[1] != layouts[2]
    for spots in layouts:
        assert len(spots) == 5
        assert all(0.2 <= x <= 1.8 and abs(y) <= 1.5 for x, y in spots)
        assert min(dist(a, b) for a, b in combinations(spots, 2)) > 0.5


def test_scattered_pieces_come_in_pairs_clear_of_the_robot_and_unknown_to_it(yard):
    match = yard("pieces: [{kind: ball, within: all, count: 30, apart: 0.1, both: true}]")
    world = match.simulator.world
    spots = [piece.pose.point for piece in world.pieces]
    assert len(spots) == 60
    assert all(dist(a, (-b[0], -b[1])) < 1e-9 for a, b in zip(spots[::2], spots[1::2], strict=True))
    assert min(dist(a, b) for a, b in combinations(spots, 2)) > 0.2
    assert min(world.outline[0].distance(spot) for spot in spots) > 0.15
    assert max(abs(part) for spot in spots for part in spot) < 1.95
    assert match.robot.field.pieces == []


def test_sprites_are_where_the_pieces_are(yard):
    match = yard("pieces: [{kind: ball, at: [-0.7, 0.02, 30]}]", "drive_by: 0.5")
    world, places = match.simulator.world, set()
    while not match.over:
        match.step()
        assert [sprite.pose for sprite in world.arena.sprites()] == [world.pieces[0].pose]
        places.add(world.pieces[0].pose)
    assert len(places) > 10


@pytest.mark.parametrize(("start", "x"), [("red_side", 1), ("blue_side", -1)])
def test_an_obstacle_is_sensed_only_between_appearing_and_leaving(yard, start, x):
    crate = "unmapped: {crate: {box: [1, 0], size: [0.4, 0.4], appears: 1 s, leaves: 2 s}}"
    match = yard(crate, start=start)
    beam = Pose(0, 0, 0 if x > 0 else 3.14159)
    worlds = (until(match, time) for time in (0.9, 1.1, 1.9, 2.1))
    seen = [world.arena.first_in_the_way(beam, 0.1, 9, world, walls=False)[0] for world in worlds]
    assert seen == [inf, pytest.approx(0.8), pytest.approx(0.8), inf]
    assert match.robot.field.obstacles == []


def test_an_obstacle_does_not_appear_inside_the_robot_and_is_solid_afterwards(yard):
    crate = "unmapped: {crate: {box: [-1, 0], size: [0.2, 0.2], appears: 0.1 s}}"
    match = yard(crate, "sequence: [{wait: 1 s}, {drive_by: 0.6}, {drive_by: -0.6}]")
    assert until(match, 1).arena.sprites() == []
    match.play()
    assert [hit.what for hit in match.simulator.world.contacts.collisions] == ["crate"]


def test_another_robot_waits_for_the_start_and_tours_its_route_at_its_speed(yard):
    match = yard(
        "unmapped: {rival: {circle: [1, -1], radius: 0.2, speed: 0.5, route: [[1, 1], [1, -1]]}}"
    )
    places = [until(match, time).arena.unmapped[0].pose.y for time in (0.01, 2, 6)]
    assert places == pytest.approx([-1, 0, 0], abs=0.15)
    assert places[0] == pytest.approx(-1, abs=0.01)


@pytest.mark.parametrize(("gives_way", "collisions"), [("true", []), ("false", ["rival"])])
def test_another_robot_stops_short_unless_it_is_careless(yard, gives_way, collisions):
    rival = f"circle: [0, 0], radius: 0.2, speed: 0.5, route: [[-1.2, 0]], gives_way: {gives_way}"
    world = until(yard(f"unmapped: {{rival: {{{rival}}}}}"), 3)
    assert [hit.what for hit in world.contacts.collisions] == collisions
    assert world.arena.unmapped[0].pose.x < -0.4


def test_a_roaming_robot_covers_ground_and_a_draw_decides_whether_it_is_there(yard):
    more = (
        "draws: {rival: {choices: [plays, absent], default: plays}}\n"
        "unmapped: {rival: {circle: [1, 0], radius: 0.2, speed: 0.5, only: {rival: plays}}}"
    )
    match = yard(more)
    spots = [until(match, time).arena.unmapped[0].pose.point for time in range(1, 12)]
    assert sum(map(dist, spots, spots[1:])) > 3
    assert yard(more, draws=("rival=absent",)).simulator.world.arena.unmapped == []


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("unmapped: {post: {radius: 0.1, within: eats}}", "unknown zone 'eats'"),
        ("unmapped: {post: {radius: 0.1, count: 2}}", "'count' needs 'within'"),
        ("unmapped: {post: {radius: 0.1, route: [[0, 0]]}}", "needs a 'speed'"),
        ("unmapped: {post: {radius: 0.1, appears: 3, leaves: 2}}", "must be later"),
        ("unmapped: {post: {radius: 0.1, only: {coin: heads}}}", "unknown draw 'coin'"),
        ("unmapped: {post: {radius: 0.5, within: east, count: 20}}", "has no room"),
        ("unmapped: {post: {circle: [1, 0], radius: 0.1, within: east}}", "chooses its place"),
        ("pieces: [{kind: ball}]", "either 'at' or 'within'"),
        ("draws: {coin: {choices: [heads], default: head}}", "unknown choice 'head'"),
    ],
)
def test_a_mistake_is_refused_with_its_line(yard, more, words):
    with pytest.raises(Refused, match=rf"yard\.yaml:7:\d+: .*{words}"):
        yard(more)
