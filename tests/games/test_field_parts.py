from math import dist, pi
from statistics import pstdev

import pytest

ACROSS = "drive_to: [0.8, 0.2]"
BEFORE_BRANCH = "-0.8,0.2,0"


def farthest_aside(match):
    aside = 0.0
    while not match.over:
        match.step()
        aside = max(aside, abs(match.simulator.world.pose.y - 0.2))
    assert (match.result().status, match.result().collisions) == ("success", 0)
    return aside


@pytest.mark.parametrize(
    ("map", "body", "goes_round"),
    [
        ("", "height: 0.6", False),
        ("", "height: 0.61", True),
        ("obstacles: {branch: {bottom: 0, height: 4 cm}}", "clearance: 4 cm", False),
        ("obstacles: {branch: {bottom: 0, height: 4 cm}}", "clearance: 3 cm", True),
        ("obstacles: {branch: {bottom: 0, height: 20 cm, step: 0}}", "clearance: 0", False),
    ],
)
def test_a_route_goes_under_and_over_what_the_robot_clears(orchard, map, body, goes_round):
    match = orchard.match(map, f"body: {{{body}}}", ACROSS, start=BEFORE_BRANCH)
    assert (farthest_aside(match) > 0.5) == goes_round


def test_a_raised_lift_hits_what_the_robot_would_pass_under(orchard, lines):
    tree = f"sequence: [set: {{lift: basket}}, {ACROSS}]"
    match = orchard.match(tree=tree, start=BEFORE_BRANCH)
    match.play()
    assert "collision with branch" in lines(match, "score")


def test_the_field_is_a_little_off_its_map_by_the_stated_noise(team):
    world = team.match("idle", robot="frcbot").simulator.world
    errors = [
        p.pose.x - at.x for p, (_, at, _) in zip(world.pieces, world.field.pieces, strict=False)
    ]
    assert pstdev(errors) == pytest.approx(0.005, rel=0.15)
    tags = [at.y - tag.at.y for tag, at in world.arena.tags()]
    assert pstdev(tags) == pytest.approx(0.005, rel=0.4)
    pairs = zip(world.arena.scenery.obstacles, world.field.all_obstacles, strict=True)
    assert all(0 < dist(real[1].points[0], mapped[1].points[0]) < 0.03 for real, mapped in pairs)


def test_what_flips_for_the_second_alliance_is_as_the_map_says(orchard):
    map = """
    pieces: [{kind: apple, at: [-1, 1]}, {kind: apple, at: [-1, 1.5], flips: true}]
    tags: [{id: 1, at: [-3, 0, 0]}, {id: 2, at: [-3, 1, 0], flips: true}]
    unmapped:
      a: {circle: [-1, -0.5], radius: 0.1}
      b: {circle: [-1, 0], radius: 0.1, flips: false}
    """
    world = orchard.match(map, start="blue_wall").simulator.world
    assert [piece.pose.x for piece in world.pieces[:2]] == [-1, 1]
    assert [thing.pose.x for thing in world.arena.unmapped] == pytest.approx([1, -1])
    assert world.field.landmarks == {1: (-3, 0, 0), 2: (3, 1, pi)}


@pytest.mark.parametrize(("coin", "there"), [("heads", 1), ("edge", 1), ("tails", 0)])
def test_only_takes_a_list_of_choices(orchard, coin, there):
    map = """
    draws: {coin: {choices: [heads, tails, edge]}}
    pieces: [{kind: cart, at: [1, 1], only: &lucky {coin: [heads, edge]}}]
    tags: [{id: 1, at: [-3, 0, 0], only: *lucky}]
    unmapped: {post: {circle: [1, 0], radius: 0.1, only: *lucky}}
    """
    arena = orchard.match(map, draws=(f"coin={coin}",)).simulator.world.arena
    carts = [piece for piece in arena.pieces if piece.kind == "cart"]
    assert len(carts) == len(arena.unmapped) == len(list(arena.tags())) == there


@pytest.fixture
def seen(run_for):
    def look(match, camera):
        run_for(match, 0.8)
        return {tag.id: tag for tag in match.robot.subsystems[camera].tags}

    return look


@pytest.mark.parametrize(("tilt", "ids"), [(-90, {7}), (90, set()), (0, set())])
def test_a_camera_that_looks_up_reads_a_tag_that_faces_down(orchard, tilt, ids, seen):
    match = orchard.match(f"tags: [{{id: 7, at: [-2.4, 0.1], height: 1, tilt: {tilt}}}]")
    assert set(seen(match, "above")) == ids
    assert not seen(match, "ahead")


def test_a_tag_rides_on_its_piece_and_is_no_landmark(orchard, seen):
    match = orchard.match(start="0,-0.3,-90")
    assert seen(match, "ahead")[20].x == pytest.approx(0.9, abs=0.06)
    cart = next(piece for piece in match.simulator.world.pieces if piece.kind == "cart")
    cart.put_down(cart.pose._replace(y=-1.2))
    assert seen(match, "ahead")[20].x == pytest.approx(0.6, abs=0.06)
    assert match.robot.pose.y == pytest.approx(-0.3, abs=0.01)


def test_an_expression_reads_the_tag_in_view(orchard, lines):
    tree = "sequence: [wait_until: $ahead.tag == 20, say: $above.tag]"
    match = orchard.match(tree=tree, start="0,-0.9,-90")
    assert (match.play().status, lines(match, "said")) == ("success", ["-1"])


def test_a_draw_that_no_tag_tells_of_is_refused(orchard):
    (problem,) = orchard.problems(tree="read_draw: {draw: basket, camera: above}")
    assert "'basket'" in problem and "seesaw" in problem


def test_looking_at_a_cameras_view_changes_nothing(team):
    def digest(peek):
        match = team.match("sequence: [look: gold, say: $gold]")
        while not match.over:
            if peek and match.ticks == 0 and match.robot.time > -0.05:
                assert match.simulator.cameras["camera"].view().shape == (90, 160, 3)
            match.step()
        return match.result().digest, match.simulator.picture("camera").tobytes()

    assert digest(True) == digest(False)
