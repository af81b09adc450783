"""The only owner of each device's state: it weighs the checks' evidence over time."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from math import inf

from matchtree.robot.counter import Counter, PoseCounter
from matchtree.robot.devices import Devices
from matchtree.robot.diagnosis.symptoms import (
    BACKWARDS,
    LATE,
    MOTOR_SYMPTOMS,
    REPORTED,
    REVERSED,
    Grade,
    Symptom,
)
from matchtree.robot.health import Trouble
from matchtree.robot.motor import Motor
from matchtree.robot.sensor import Sensor

FADING = 0.1  # s of evidence that are forgotten in a second that shows nothing either way
OUTWEIGHS = 3.0  # and in a second that shows it to be well
ROUNDING = 1e-6

Part = Sensor | Motor


@dataclass
class Case:
    """What one check has against one part."""

    suspected: Symptom  # the last that it saw
    seen: dict[Symptom, tuple[float, float]] = field(default_factory=dict)  # how long, and when
    well_for: float = 0.0
    found: Symptom | None = None
    reason: str = ""
    size: float = 0.0  # of a delay


@dataclass(frozen=True)
class Finding:
    """What has been established about a device. Its wording may change while it lasts."""

    device: str
    symptom: Symptom
    reason: str = field(compare=False)

    @property
    def is_reported(self) -> bool:
        return self.symptom.check == REPORTED


class Monitor:
    """It sets `devices.troubles`, and each part's own attributes that say whether to use it.

    What a check or a device in `report_only` finds goes to `tell`, and changes nothing.
    """

    def __init__(
        self,
        devices: Devices,
        report_only: Collection[str] = (),
        tell: Callable[[str], None] = lambda text: None,
    ) -> None:
        self._devices, self._report_only, self._tell = devices, report_only, tell
        self.cases: dict[Part, dict[str, Case]] = {}  # by check, of each part that has any
        self.time = 0.0
        self.absent: set[str] = set()  # sensors that a log lacks: left out, and no trouble
        self._told: dict[str, Trouble | None] = {}
        self._marked: list[Part] = []

    def sees(
        self,
        part: Part,
        symptom: Symptom,
        seconds: float = 0.0,
        other: str = "",
        detail: str = "",
        size: float = 0.0,
    ) -> None:
        """A check has seen a symptom for some seconds more."""
        case = self.cases.setdefault(part, {}).setdefault(symptom.check, Case(symptom))
        so_far, last = case.seen.get(symptom, (0.0, self.time))
        so_far = max(0.0, so_far - FADING * max(0.0, self.time - last - seconds)) + seconds
        case.suspected, case.seen[symptom], case.well_for = symptom, (so_far, self.time), 0.0
        if case.found is not symptom and so_far >= symptom.lasts - ROUNDING:
            case.found = symptom
            case.reason = symptom.wording.format(name=part.name, other=other, detail=detail)
            if self._is_only_reported(part, symptom):
                self._tell(f"{case.reason} (inferred, and only reported)")
            case.size = size
            self._mark()
        elif case.found is symptom and size != case.size:
            case.size = size
            self._mark()

    def sees_well(self, part: Part, check: str, seconds: float = 0.0) -> None:
        """A check would have seen its symptoms in some seconds, had there been any."""
        if case := self._case(part, check):
            less = OUTWEIGHS * seconds or inf
            case.seen = {it: (t - less, at) for it, (t, at) in case.seen.items() if t > less}
            case.well_for += seconds
            if case.well_for >= case.found.clears - ROUNDING if case.found else not case.seen:
                del self.cases[part][check]
                if not self.cases[part]:
                    del self.cases[part]
                if case.found:
                    self._mark()

    def forget(self, part: Part, symptom: Symptom) -> None:
        """A check has ruled out one symptom, though it cannot say that all is well."""
        if case := self._case(part, symptom.check):
            case.seen.pop(symptom, None)

    def is_told(self, name: str, trouble: Trouble | None) -> None:
        """A team's own program has said how one of its subsystems is."""
        if trouble != self._told.get(name):
            self._told[name] = trouble
            self._mark()

    def has_heard(self, names: Collection[str]) -> None:
        """Some sensors that were `absent` have begun to answer."""
        self.absent.difference_update(names)
        self.cases = {part: cases for part, cases in self.cases.items() if part.name not in names}
        self._mark()

    @property
    def findings(self) -> list[Finding]:
        """All that is established now, whether or not it is only reported."""
        found = (
            Finding(part.name, case.found, case.reason)
            for part, cases in self.cases.items()
            for case in cases.values()
            if case.found and part.name not in self.absent
        )
        return list(dict.fromkeys(found))  # a pose sensor has several parts

    def suspicion(self, part: Part, check: str) -> Symptom | None:
        """What one check has established about a part, or else what it has lately seen."""
        case = self._case(part, check)
        return (case.found or case.suspected) if case else None

    def finding(self, part: Part, check: str) -> Symptom | None:
        """What one check has established about a part, if anything."""
        case = self._case(part, check)
        return case.found if case else None

    def _case(self, part: Part, check: str) -> Case | None:
        return self.cases[part].get(check) if part in self.cases else None

    def _is_only_reported(self, part: Part, symptom: Symptom) -> bool:
        is_named = symptom.check in self._report_only or part.name in self._report_only
        return is_named and symptom.check != REPORTED

    def _mark(self) -> None:
        for part in self._marked:
            _set(part, None, None)
            if isinstance(part, Counter):
                part.delay, part.is_backwards = 0.0, False
        findings = [
            (part, case.found, case)
            for part, cases in self.cases.items()
            for case in cases.values()
            if case.found and not self._is_only_reported(part, case.found)
        ]
        self._marked, troubles = [], {name: it for name, it in self._told.items() if it}
        # The gravest comes last, and so stands. Of two as grave, that is the reported one.
        findings.sort(key=lambda it: (it[1].grade, it[1].check == REPORTED))
        for part, symptom, case in findings:
            trouble = Trouble(case.reason, symptom.grade < Grade.FAILED, symptom.check == REPORTED)
            troubles[part.name], whole = trouble, self._devices.sensors.get(part.name)
            for each in (part, whole) if isinstance(whole, PoseCounter) else (part,):
                _set(each, symptom, trouble)
                if isinstance(each, Counter):
                    each.delay = case.size if symptom is LATE else each.delay
                    each.is_backwards = symptom in (BACKWARDS, REVERSED)
                self._marked.append(each)
        self._devices.troubles = {n: it for n, it in troubles.items() if n not in self.absent}


def _set(part: Part, symptom: Symptom | None, trouble: Trouble | None) -> None:
    if isinstance(part, Motor):
        # A controller that is off the bus says nothing of its motor, which may yet be well.
        word = MOTOR_SYMPTOMS.get(symptom, "") if symptom else ""
        part.symptom, part.trouble = word, trouble if word else None
        part.skids = word in ("jammed", "still")
    else:
        grade = symptom.grade if symptom else 0
        part.problem = trouble.reason if trouble and grade >= Grade.WRONG else ""
        part.has_failed = grade == Grade.FAILED
