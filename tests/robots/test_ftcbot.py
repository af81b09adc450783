import matchtree


def texts(result, kind):
    return [entry.text for entry in result.timeline if entry.kind == kind]


def test_it_reads_the_obelisk_and_fills_the_ramp_in_the_pattern():
    result = matchtree.play("ftcbot", start="blue_audience", draws={"motif": "PGP"}, seed=5)
    assert (result.status, result.collisions) == ("success", 0)
    assert (result.items["classified"], result.items["pattern"], result.score) == (27, 18, 51)
    assert [text.split()[0] for text in texts(result, "hit")] == ["purple", "green", "purple"] * 4


def test_without_its_camera_it_guesses_and_without_its_shooter_it_leaves():
    faults = ["camera:dead@0", "shooter_motor:jammed@4.5"]
    result = matchtree.play("ftcbot", draws={"motif": "GPP"}, faults=faults)
    assert (result.plans["motif"], result.plans["artifacts"]) == ("guess", "only_leaving")
    # It guesses PPG, which has only the middle artifact right.
    assert (result.items["classified"], result.items["pattern"], result.items["leave"]) == (9, 2, 3)


def test_the_event_skips_the_obelisk(team):
    match = team.match(robot="ftcbot", event="hidden_obelisk", draws=("motif=PGP",))
    while match.robot.time < 5:
        match.step()
    assert match.simulator.referee.items["pattern"] == 6
    assert match.controller.run.plans["motif"] == "guess"


def test_a_misspelt_order_is_refused(team):
    (problem,) = team.problems("feed: {order: [green, purpel]}", robot="ftcbot")
    assert "'purpel'" in problem.message


def test_in_teleop_one_button_shoots_and_another_fetches(team):
    steps = "[{hold: y, for: 4 s}, {for: 0.45 s, right_x: 1}, {for: 0.3 s}, {hold: a, for: 2.5 s}]"
    pad = team.write("pad.yaml", f"format: 1\nsteps: {steps}\n")
    result = matchtree.play("ftcbot", gamepad=str(pad), teleop_only=True)
    assert result.items["classified"] == 9
    assert texts(result, "pickup")[0] == "picked up purple: 1 aboard"
