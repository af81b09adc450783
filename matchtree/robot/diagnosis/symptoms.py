"""Every symptom that a check can see: how long it must last, what it means, and its wording."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from matchtree.robot.sensor import PATIENCE


class Grade(IntEnum):
    """What follows from a symptom."""

    DOUBTED = 1  # the device stays in use, and nothing becomes worse than YELLOW
    WRONG = 2  # the same, but leaves and control loops are not given its readings
    FAILED = 3  # it is left out, and the subsystem's health rules apply


class Symptom(NamedTuple):
    check: str  # as `report_only` names it; a check's symptoms in one device replace each other
    grade: Grade
    lasts: float  # s for which it must be seen
    wording: str  # `{name}` is the device
    clears: float = 0.0  # s for which the device must then be seen to be well


REPORTED = "reported"  # the one check that compares nothing: the device itself says so
DOUBTED, WRONG, FAILED = Grade

ERROR = Symptom(REPORTED, FAILED, 0.0, "{name} failed: {detail}")
SILENT = Symptom(
    REPORTED, FAILED, 0.0, f"{{name}} gave no valid reading for {PATIENCE} s{{detail}}"
)
JUMPS = SILENT._replace(check="jump")

STUCK = Symptom("frozen", FAILED, 0.0, "{name} does not count while it should be turning")
STUCK_OR_HELD = Symptom(
    "frozen", WRONG, 0.0, "{name} does not count, or {other} cannot turn: nothing says which"
)
STUCK_OR_BEACHED = Symptom(
    "frozen", WRONG, 0.0, "{name} does not count, or the wheels do not grip: nothing says which"
)
SAME = Symptom("frozen", FAILED, 0.0, "{name} reads the same while the robot moves")
SAME_OR_STILL = Symptom(
    "frozen", DOUBTED, 0.0, "{name} is frozen, or the wheels do not move the robot"
)
DEAF = Symptom("frozen", DOUBTED, 0.0, "{name} shows the same whatever it is asked to look for")
BLIND = Symptom(
    "frozen", DOUBTED, 1.0, "{name} sees nothing of a wall: it has failed, or the wall is clear"
)
STAYS_PRESSED = Symptom("frozen", FAILED, 0.0, "{name} stays pressed while {other} moves away")
NOT_PRESSED = Symptom("frozen", FAILED, 0.6, "{name} is not pressed with {other} at its start")

BACKWARDS = Symptom("parity", FAILED, 0.1, "{name} counts backwards", 0.5)
REVERSED = BACKWARDS._replace(lasts=0.45)
LATE = Symptom("parity", DOUBTED, 0.45, "{name} counts {detail} after the other sensors", 0.5)
LATE_WHEEL = LATE._replace(grade=FAILED, lasts=0.8)  # a speed loop cannot use it
LATE_STEERING = LATE._replace(grade=WRONG, lasts=0.75, clears=2.0)

MISCOUNTS = Symptom(
    "innovation", DOUBTED, 0.0, "{name} counts {detail} of what the other sensors do", 1.0
)
WHEEL_MISCOUNTS = MISCOUNTS._replace(grade=WRONG)
DRIFTS = MISCOUNTS._replace(wording="{name} drifts by {detail}, by the other sensors")
ASKEW = WHEEL_MISCOUNTS._replace(wording="{name} is {detail} off the way that its wheel moves")
MISREADS = WHEEL_MISCOUNTS._replace(wording="{name} reads {detail}, by the map and other sensors")
DISPUTED = MISCOUNTS._replace(
    wording="{name} and {other} disagree, and nothing says which is right"
)
FITS_NOWHERE = Symptom("innovation", FAILED, 1.5, "{name} sees tags that fit nowhere", 0.25)

DEAD = Symptom("motor", FAILED, 0.35, "{name} draws no current when powered", 0.1)
DEAD_WHEEL = DEAD._replace(lasts=0.45)  # a controller may send its current only every 0.4 s
JAMMED = Symptom(
    "motor", FAILED, 0.35, "{name} is jammed: it draws stall current and does not turn{detail}", 0.1
)
STILL = Symptom(
    "motor", FAILED, 0.35, "{name} does not turn when powered, or {other} does not count", 0.1
)
STILL_WHEEL = STILL._replace(grade=WRONG)  # a drive can do without an encoder
WEAK = Symptom(
    "motor", DOUBTED, 1.2, "{name} is weak for its load, or else {other} counts short", 0.1
)
AGAINST = Symptom("motor", FAILED, 0.0, "{name} counts against {other}: one of them is backwards")
STUCK_STEERING = Symptom("motor", FAILED, 0.1, "{name} does not count, by the speed of {other}")
SHORT_STROKE = Symptom("motor", FAILED, 0.0, "{name} counts too little for the stroke of {other}")

# As `Motor.symptom` names them for subsystems and leaves.
MOTOR_SYMPTOMS = {
    DEAD: "dead",
    DEAD_WHEEL: "dead",
    JAMMED: "jammed",
    STILL: "still",
    STILL_WHEEL: "still",
    WEAK: "weak",
}
