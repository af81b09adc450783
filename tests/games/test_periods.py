import pytest

MAP = """
clock: {autonomous: 1 s, pause: 1 s, teleop: 5 s, end_game: 1 s,
        shifts: {a: 2 s, b: 2 s}, grace: 0.5 s}
draws: {coin: {choices: [heads, tails, edge]}}
goals:
  bin: {mouth: {box: [-1.5, -1], size: [0.4, 0.4]}, height: 0.5}
zones:
  home: {box: [-2.5, 0], size: [0.5, 0.5]}
  next_door: {box: [-1.9, 0], size: [0.5, 0.5]}
game_data: auto
scoring:
  auto: &in {kind: goal, goal: bin, points: 1}
  capped: {<<: *in, most: 1}
  one_each: {<<: *in, most_each: 1}
  in_a: {<<: *in, during: a}
  later: {<<: *in, during: [b, end_game]}
  in_teleop: {<<: *in, during: teleop}
  ahead: {<<: *in, during: teleop, if_ahead_in: auto}
  behind: {<<: *in, during: teleop, if_behind_in: auto}
  lucky: {<<: *in, if_drawn: {coin: [heads, edge]}}
  parked: {kind: robot_in, zone: home, points: 1, during: end_game}
  left: {kind: robot_left, zone: [home, next_door], points: 1}
"""


def test_each_piece_counts_for_its_period(orchard, team, run_for, send):
    team.tree("idle", "still")
    pad = team.write("pad.yaml", "format: 1\nsteps: [{for: 5 s}]\n")
    match = orchard.match(MAP, "teleop: still", gamepad=str(pad), draws=("coin=edge",))
    # They go in during the pause, in the first shift, in its grace, and in the second.
    for time in (1.2, 2.5, 3.95, 5.0):
        run_for(match, time - match.simulator.world.time)
        send(match, "apple", (-1.5, -1, 0.7), seconds=0)
    assert match.simulator.referee.items["parked"] == 0
    assert match.robot.readings.game_data == "R"
    items = match.play().items
    expected = {
        "auto": 1,
        "lucky": 1,
        "in_a": 2,
        "later": 2,
        "in_teleop": 3,
        "ahead": 3,
        "behind": 0,
    }
    assert items | expected | {"parked": 1} == items


def test_a_rule_for_another_draw_scores_nothing(orchard, send):
    match = orchard.match(MAP, draws=("coin=tails",))
    send(match, "apple", (-1.5, -1, 0.7))
    assert (match.play().items["auto"], match.result().items["lucky"]) == (1, 0)


@pytest.mark.parametrize(("distance", "left"), [(0.6, 0), (1.2, 1)])
def test_leaving_means_leaving_every_zone(orchard, distance, left):
    map = MAP.replace("autonomous: 1 s", "autonomous: 9 s")
    assert orchard.match(map, tree=f"drive_by: {distance}").play().items["left"] == left


def test_an_alliance_scores_each_robot_but_each_piece_once(orchard, send):
    map = MAP.replace("during: end_game", "during: match")
    map = map.replace("[-2.5, 0], size: [0.5, 0.5]", "[-2.5, 0], size: [0.5, 3]")
    match = orchard.match(map, others=("changed@-2.5,-0.8,0",))
    for _ in range(3):
        send(match, "apple", (-1.5, -1, 0.7), seconds=0.3)
    items = match.play().items
    assert [items[name] for name in ("parked", "auto", "capped", "one_each")] == [2, 3, 1, 2]
