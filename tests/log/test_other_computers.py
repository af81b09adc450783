"""A robot and a laptop round the last bits of a sum or a sine differently."""

import math
import sys
from pathlib import Path

import pytest

import matchtree
from matchtree.devices.signals import rounded_command
from matchtree.log.recorder import Recorder

ROOT = Path(matchtree.__file__).parents[1]
OURS = tuple(str(ROOT / folder) for folder in ("matchtree", "behaviours"))


def a_bit_off(function, calls):
    """A quarter of its answers are one step out, but for those that every library gets right."""

    def other(*arguments):
        answer = function(*arguments)
        way = hash(abs(answer)) % 8
        if way > 1 or abs(answer) in (0, 1, math.pi, math.pi / 2, math.pi / 4):
            return answer
        calls.append(function)
        return math.nextafter(answer, 2 * way * answer)

    return other


def sum_backwards(values, start=0):
    """Python's `sum` rounds differently from 3.12 on."""
    values = list(values)
    return sum(values[::-1] if any(type(value) is float for value in values) else values, start)


def use_other_maths(monkeypatch):
    """Returns a list that grows with each answer that is changed."""
    calls = []
    for module in list(sys.modules.values()):
        if str(getattr(module, "__file__", "")).startswith(OURS):
            monkeypatch.setattr(module, "sum", sum_backwards, raising=False)
            for name in ("sin", "cos", "tan", "asin", "atan", "atan2"):
                if getattr(module, name, None) is getattr(math, name):
                    monkeypatch.setattr(module, name, a_bit_off(getattr(math, name), calls))
    return calls


@pytest.mark.parametrize(
    ("robot", "seed"),
    [
        ("frcbot", 1),
        ("moe", 3),
        *(pytest.param("frcbot", seed, marks=pytest.mark.sweep) for seed in (2, 4)),
        *(pytest.param(robot, 0, marks=pytest.mark.sweep) for robot in ("ftcbot", "mustang")),
    ],
)
def test_a_log_replays_exactly_with_other_maths(team, monkeypatch, robot, seed):
    log = team.folder / "a.mcap"
    team.play(robot=robot, seed=seed, watchers=[Recorder(log)])
    changed = use_other_maths(monkeypatch)
    verdict = matchtree.replay(log)
    assert verdict.identical, verdict.lines()
    assert len(changed) > 1000


@pytest.mark.parametrize("written", [0.0, 0.3, -0.07, 0.123456, 1.0, -1.0])
def test_a_power_that_someone_wrote_is_sent_as_written(written):
    assert rounded_command(written) == written
    assert rounded_command(written - 1e-12).hex() == written.hex()
