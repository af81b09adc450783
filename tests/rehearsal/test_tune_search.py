"""The search alone, on made-up routines whose best values are known."""

from math import dist
from random import Random
from statistics import fmean, median

import pytest

from matchtree.files.shapes import Spot
from matchtree.rehearsal.tuning.candidates import Contest, Mark
from matchtree.rehearsal.tuning.search import search
from matchtree.rehearsal.tuning.space import ParameterRange, PlaceRange

SPEED = ParameterRange("speed", 1, 2, "", 1.1)
SPOT = PlaceRange("spot", Spot(0, 0), 1)


def played(routine, values, seed):
    """Any change of values changes the luck, as it does in a simulated match."""
    return routine(Random(f"{values} {seed}"), seed, **values)


def searched(routine, ranges, matches=500, seed=0):
    def play(entries):
        marks = {(each, seed): played(routine, each.values, seed) for each, seed in entries}
        return {entry: mark for entry, mark in marks.items() if mark}

    contest = Contest(ranges, play)
    search(contest, matches, seed)
    return contest


def tuned(routine, ranges):
    """A winner's mean points and seconds on fresh seeds. Luck varies, so it is a median of five."""
    means = []
    for seed in range(5):
        values = searched(routine, ranges, seed=seed).leader.values
        marks = [played(routine, values, fresh) for fresh in range(1000, 1400)]
        means.append(map(fmean, zip(*marks, strict=True)))
    return Mark(*map(median, zip(*means, strict=True)))


def test_it_goes_near_the_speed_that_loses_points_but_keeps_a_margin():
    def routine(luck, seed, speed, spot):
        points = 20 - 5 * (luck.gauss(speed, 0.04) > 1.7) - 5 * (dist(spot, (0, 0)) > 0.5)
        return Mark(points, luck.gauss(10 / speed + spot[0], 0.1))

    points, seconds = tuned(routine, [SPEED, SPOT])
    assert points > 19.9 and seconds < 6.7  # from 9.1; the edge is at 5.4


def test_misses_that_no_values_can_prevent_do_not_hide_a_saving_of_time():
    def routine(luck, seed, speed, spot):
        return Mark(20 - 5 * (luck.random() < 0.05), luck.gauss(10 / speed + spot[0], 0.1))

    assert tuned(routine, [SPEED, SPOT]).seconds < 6  # from 9.1; the least is 4


def test_points_that_only_one_start_loses_are_not_traded_for_time():
    def routine(luck, seed, speed):
        return Mark(20 + 3 * (seed % 6) - 2 * (seed % 6 == 5 and speed > 1.6), 10 / speed)

    assert 1.35 < searched(routine, [SPEED]).leader.values["speed"] <= 1.6


def test_a_routine_that_scores_only_near_its_present_values_is_still_made_quicker():
    def routine(luck, seed, speed, spot):
        return Mark(10 * (dist(spot, (0, 0)) < 0.025), 10 / speed)

    points, seconds = tuned(routine, [SPEED, SPOT])
    assert points == 10 and seconds < 6.5


def test_a_small_patch_that_scores_is_found_although_missing_it_is_quicker():
    def routine(luck, seed, speed, spot):
        scores = luck.gauss(dist(spot, (0.5, -0.4)), 0.02) < 0.25 and speed < 1.6
        return Mark(10 + 30 * scores, 10 / speed + 5 * scores)

    assert tuned(routine, [SPEED, SPOT]).points > 39


def test_values_that_are_refused_never_win():
    def routine(luck, seed, speed):
        return Mark(10, 10 / speed) if speed < 1.5 else None

    assert 1.35 < searched(routine, [SPEED]).leader.values["speed"] < 1.5
    assert searched(lambda luck, seed, speed: None, [SPEED], 60).leader is None


@pytest.mark.parametrize("matches", [4, 5, 9, 16, 24, 27, 45, 70, 130])
@pytest.mark.parametrize("span", [SPEED, ParameterRange("speed", 1, 2, "", 1, whole=True)])
def test_any_budget_is_kept_and_gives_a_quicker_answer(span, matches):
    contest = searched(lambda luck, seed, speed: Mark(10, 10 / speed), [span], matches)
    assert contest.played <= matches and contest.leader.values["speed"] > span.now
    assert max(seed for each in contest.candidates for seed in each.marks) < matches
