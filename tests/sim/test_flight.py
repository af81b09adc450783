from math import log, pi

import pytest

from matchtree.sim.flight import Flight, Moment


@pytest.fixture
def world(team):
    return team.match(robot="mustang").simulator.world


def fly(world, start, velocity, mass=None):
    piece = world.pieces[0]
    piece.pick_up()
    if mass:
        piece.spec = piece.spec.model_copy(update={"mass": mass})
    flight = Flight(piece, Moment(world.time, *start), velocity)
    world.arena.air.launch(flight)
    while flight.airborne:
        world.arena.time += 0.02
        world.arena.air.advance()
    return flight


def test_a_heavy_piece_follows_a_parabola(world):
    flight = fly(world, (2, -4, 1), (2, 1, 5), mass=1e9)
    assert len(flight.path) > 50
    for time, x, y, z in flight.path:
        t = time - flight.path[0].time
        assert (x, y, z) == pytest.approx((2 + 2 * t, -4 + t, 1 + 5 * t - 9.81 * t * t / 2))


def test_drag_lowers_a_throw_straight_up_as_the_closed_form_says(world):
    drag = 0.5 * 1.2 * 0.47 * pi * 0.0889**2 / 0.14
    rise = max(moment.z for moment in fly(world, (2, -4, 1), (0, 0, 15)).path) - 1
    assert rise == pytest.approx(log(1 + drag * 15**2 / 9.81) / (2 * drag), rel=0.01)


def test_a_low_throw_drops_at_the_wall_and_stays_in_play(world):
    piece = fly(world, (1, -4, 0.4), (-8, 0, 0)).piece
    assert piece.on_floor
    assert piece.pose.point == pytest.approx(
        (piece.reach, -4), abs=0.02
    )  # the wall is a little off


def test_a_throw_over_the_wall_is_out_of_play(world):
    assert not fly(world, (1, -4, 1), (-8, 0, 2)).piece.on_floor


def test_a_tall_obstacle_stops_a_throw(world):
    assert 5.0 < fly(world, (4, -3.14, 1), (8, 0, 3)).piece.pose.x < 5.3
