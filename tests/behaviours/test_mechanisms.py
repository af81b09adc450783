import pytest


def test_a_hold_that_is_resumed_serves_only_the_rest_of_its_time(team):
    tree = """
    watch: {hold: {targets: {intake: in}, duration: 1 s}}
    interrupts:
      pause: {when: $time > 0.6 s and $time < 0.7 s, wait: 0.5 s, then: resume}
    """
    assert team.play(tree).finished_s == pytest.approx(1.5, abs=0.1)


def test_set_anyway_spares_a_motor_that_stays_jammed(team):
    result = team.play("set_anyway: {slide: out}", faults=("slide_motor:jammed@0",))
    assert result.reason.startswith("slide_motor is jammed")
    assert result.finished_s < 1.6
