"""How far a sound robot is from its file, in the benchmarks of false alarms."""

from random import Random

WRONG_BY = 0.2


def made_wrong(value: float, chance: Random) -> float:
    """Too large or too small, and half of the time by the most."""
    size = WRONG_BY * chance.choice((1, chance.random()))
    return value * (1 + chance.choice((-size, size)))
