import pytest

CONTROLS = """
    controls:
      Intake: {hold: a, do: {hold: {intake: in}}}
      Spit: {press: b, do: {hold: {targets: {intake: out}, duration: 0.3 s}}}
      Reverse: {hold: x, do: {hold: {intake: out}}}
      Stick: {axes: {power: left_y}, do: {spin: intake}}
      Flaky: {hold: y, do: {hold: {intake: in}, timeout: 0.1 s}}
"""


@pytest.mark.parametrize(
    ("steps", "directions"),
    [
        (["hold: a", "hold: a, press: b", "hold: a"], [1, -1, 1]),
        (["hold: a", "hold: [a, x]", "hold: a"], [1, -1, 1]),
        (["hold: a", "press: b", "hold: []"], [1, -1, 0]),
        (["hold: a", "hold: a, left_y: -1", "hold: a"], [1, -1, 0]),
        (["hold: a", "hold: [a, x]", "hold: a, left_y: -1", "hold: a"], [1, -1, -1, 0]),
        (["hold: y", "hold: y, press: b", "hold: y"], [0, -1, 0]),
    ],
)
def test_a_held_button_comes_back_after_a_button_but_not_a_stick_or_a_failure(
    drive, steps, directions
):
    frames = drive("\n".join(f"{{{step}, for: 0.4 s}}" for step in steps), CONTROLS)
    moments = [next(f for f in frames if f.time > 0.4 * n + 0.22) for n in range(len(steps))]
    assert [round(f.commands.outputs["intake_motor"]) for f in moments] == directions
