"""The referee, who scores from where things physically are, by the rules in the map file."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import AfterValidator, ValidationInfo

from matchtree.files.clock import PERIODS
from matchtree.files.draws import Only, applies, check_only
from matchtree.files.map_file import MapFile
from matchtree.files.model import Model, Name
from matchtree.files.problems import Invalid, unknown
from matchtree.sim.mechanism import named_in_map

if TYPE_CHECKING:
    from matchtree.sim.world import World


def _map(info: ValidationInfo) -> MapFile:
    map: MapFile = (info.context or {})["map"]
    return map


def _known_periods(value: str | list[str], info: ValidationInfo) -> str | list[str]:
    periods = [*PERIODS, *_map(info).clock.shifts]
    if not value:
        raise Invalid("'during' names no period", "Leave it out, or name one.")
    for name in [value] if isinstance(value, str) else value:
        if name not in periods:
            raise unknown("period", name, periods)
    return value


def _known_draws(only: Only, info: ValidationInfo) -> Only:
    check_only(only, {name: draw.choices for name, draw in _map(info).draws.items()})
    return only


RuleName = Annotated[Name, named_in_map("scoring", "rule")]


class Rule(Model):
    """A subclass's fields are its settings under `scoring` in the map file."""

    family: ClassVar[str] = "rule"
    kind: ClassVar[str]
    generators: ClassVar = ("count",)
    per_robot: ClassVar[bool] = True  # asked of each robot of an alliance; if not, once for all
    adds_up: ClassVar[bool] = False  # it counts what has happened, and not how things stand
    needs_every_look: ClassVar[bool] = True  # if not, it is left alone until it can count

    about: str = ""  # what the game's manual calls it, or where its figures come from
    points: int  # for each time that it is met; a penalty is negative
    most: int | None = None  # the number of times that it can score, for the whole alliance
    most_each: int | None = None  # or so many for each robot that the alliance has on the field
    # When it counts: autonomous, teleop, end_game, match or a shift of the clock, or a list.
    during: Annotated[Name | list[Name], AfterValidator(_known_periods)] = "autonomous"
    if_drawn: Annotated[Only, AfterValidator(_known_draws)] = {}  # it counts only with these draws
    if_ahead_in: RuleName | None = None  # only for the alliance that ended autonomous ahead in it
    if_behind_in: RuleName | None = None  # only for the other; a tie is decided by chance

    @abstractmethod
    def count(self, world: World) -> Iterator[int]:
        """Yield how many times it is met as things stand. It is asked five times a second."""


class _Tally:
    """One rule's count for one alliance."""

    def __init__(self, rule: Rule, worlds: Sequence[World]) -> None:
        self.rule, self.total, self.points = rule, 0, 0
        self.periods = [rule.during] if isinstance(rule.during, str) else rule.during
        self._counters = [rule.count(world) for world in worlds[: None if rule.per_robot else 1]]
        limits = [rule.most, None if rule.most_each is None else rule.most_each * len(worlds)]
        self._limits = [limit for limit in limits if limit is not None]
        self._counts = [0] * len(self._counters)
        # Teleop pays for what has changed since it began, so that nothing is paid for twice.
        self._by_change = rule.adds_up or "teleop" in self.periods

    def update(self, counting: bool) -> None:
        before = sum(self._counts)
        for robot, counter in enumerate(self._counters):
            if (count := next(counter, None)) is not None:  # one that has ended keeps its count
                self._counts[robot] = count
        total = sum(self._counts) + (self.total - before if self._by_change else 0)
        if counting and total != self.total:
            self.total, paid = total, max(0, total) if self._by_change else total
            self.points = round(self.rule.points * min([paid, *self._limits]))


class Referee:
    """For one alliance's robots. `items` is the score under each rule, as of the last look."""

    def __init__(self, rules: Mapping[str, Rule], worlds: World | Sequence[World]) -> None:
        worlds = worlds if isinstance(worlds, Sequence) else [worlds]
        self._arena, self._field = worlds[0].arena, worlds[0].field
        self._tallies = {
            name: _Tally(rule, worlds)
            for name, rule in rules.items()
            if applies(rule.if_drawn, self._arena.draws)
        }
        self.items = self._arena.scores[self._field.alliance] = dict.fromkeys(rules, 0)
        self._game_data = self._field.map.game_data  # the name of a draw or of a rule
        self._teleop_from: float | None = None
        self._leaders: dict[str, str] = {}

    @property
    def score(self) -> int:
        return sum(self.items.values())

    @property
    def game_data(self) -> str:
        """What the field tells the robots just now."""
        name = self._game_data
        if name in self.items and name not in self._arena.draws:
            return "" if self._teleop_from is None else self._leader(name)[:1].upper()
        return self._arena.draws.get(name, "")

    def end_autonomous(self) -> None:
        """Teleop begins. From now on, nothing wins or loses the points of autonomous."""
        self._teleop_from = max(0.0, self._arena.time)
        self._tallies = {n: it for n, it in self._tallies.items() if it.periods != ["autonomous"]}
        for tally in self._tallies.values():
            tally.update(counting="match" in tally.periods)

    def look(self) -> list[str]:
        """Score the field as it is now, and describe each change."""
        calls, now = [], self._periods_now()
        for name, tally in self._tallies.items():
            counts = not now.isdisjoint(tally.periods) and self._is_for_us(tally.rule)
            if counts or self._teleop_from is not None or tally.rule.needs_every_look:
                tally.update(counts)
            if (points := tally.points) != self.items[name]:
                calls.append(f"{name} {points - self.items[name]:+d}")
                self.items[name] = points
        return calls

    def _periods_now(self) -> set[str]:
        if self._teleop_from is None:
            return {"match", "autonomous"}
        clock, time = self._field.map.clock, max(0.0, self._arena.time - self._teleop_from)
        periods = clock.teleop_periods.items()
        return {"match", *(name for name, (a, b) in periods if a <= time <= b + clock.grace)}

    def _is_for_us(self, rule: Rule) -> bool:
        name = rule.if_ahead_in or rule.if_behind_in
        if name is None or self._teleop_from is None:
            return name is None
        return (self._leader(name) == self._field.alliance) == bool(rule.if_ahead_in)

    def _leader(self, rule: str) -> str:
        """An alliance with no robot on the field has scored nothing."""
        if rule not in self._leaders:
            sides, scores = [*self._field.map.alliances] or [""], self._arena.scores
            self._arena.conditions.chance(f"tie in {rule}").shuffle(sides)
            self._leaders[rule] = max(sides, key=lambda side: scores.get(side, {}).get(rule, 0))
        return self._leaders[rule]
