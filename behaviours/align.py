"""Lining up with the field itself: against a wall, or over a line of tape."""

from __future__ import annotations

from contextlib import closing
from math import cos, dist, hypot, pi, radians, sin
from typing import Annotated, Literal

from matchtree import Failure, Robot, Steps, Twist, behaviour
from matchtree.leaves import Colour, PositiveLength, PositiveSpeed, device_of

Side = Literal["front", "left", "back", "right"]
ColourSensor = Annotated[str, device_of("colour")]

BEARINGS = {"front": 0.0, "left": pi / 2, "back": pi, "right": -pi / 2}
SEATED = 0.4  # s without moving or turning, by which the robot lies flat against the wall
STIRRING = 0.25  # share of the approach speed; any less is standing still
SWINGING = radians(3)  # a second
SAME_COLOUR = 130  # in RGB of 0 to 255: real red tape is this near to pure red, and blue is not
LINE_READINGS = 2  # in a row, so that one wild reading is not a line


@behaviour(commands=["drive"], resumes=True)
def square_up(
    robot: Robot, side: Side = "front", speed: PositiveSpeed = 0.25, within: PositiveLength = 0.6
) -> Steps:
    """Press one side of the robot flat against a wall, and correct the estimate by that wall.

    Fails if it meets nothing `within` a distance.
    """
    bearing, start = _bearing(robot, side), robot.pose.point
    speed, still = min(speed, robot.drive.limits.speed), 0.0
    with robot.touching():
        while still < SEATED:
            if dist(start, robot.pose.point) > within:
                raise Failure(f"met no wall within {within:.2f} m")
            robot.navigator.move(Twist(speed * cos(bearing), speed * sin(bearing)))
            yield
            forward, left, turn = robot.velocity
            moving = hypot(forward, left) > STIRRING * speed or abs(turn) > SWINGING
            still = 0.0 if moving or robot.resumed else still + robot.dt
    robot.navigator.believe_wall(bearing)


@behaviour(commands=["drive"], resumes=True)
def drive_to_line(
    robot: Robot,
    colour: Colour,
    sensor: ColourSensor | None = None,
    towards: Side = "front",
    speed: PositiveSpeed = 0.3,
    within: PositiveLength = 1.0,
) -> Steps:
    """Drive straight until a colour sensor sees tape of a colour, and stop with it on the tape.

    Fails if there is none `within` a distance, or if the sensor fails.
    """
    if not (sensor := sensor or next(iter(robot.file.named("colour")), None)):
        raise Failure("the robot has no colour sensor")
    bearing = _bearing(robot, towards)
    others, seen = _other_colours(robot, colour), 0
    driving = robot.navigator.drive_by(
        within * cos(bearing), within * sin(bearing), speed, backwards=towards == "back"
    )
    with closing(driving):
        for _ in driving:
            if (reading := robot.reading(sensor)) is None:
                raise Failure(f"{sensor} gives no reading")
            seen = seen + 1 if _looks_like([255 * part for part in reading], colour, others) else 0
            if seen == LINE_READINGS:
                break
            yield
        else:
            raise Failure(f"saw no line within {within:.2f} m")
    # Braking carries the sensor past a narrow line, so come back to where it was on it.
    yield from robot.navigator.drive_by(0.0, 0.0, speed)


def _bearing(robot: Robot, side: Side) -> float:
    if side in ("left", "right") and not robot.drive.holonomic:
        raise Failure(f"a tank drive cannot move to the {side}")
    return BEARINGS[side]


def _other_colours(robot: Robot, colour: Colour) -> list[Colour]:
    """The floor, and every tape on the map that nobody would call by this colour's name."""
    tapes = [tape for _, tape in robot.field.tape if dist(tape, colour) > SAME_COLOUR]
    return [robot.field.map.floor, *tapes]


def _looks_like(seen: list[float], colour: Colour, others: list[Colour]) -> bool:
    return all(dist(seen, colour) < dist(seen, other) for other in others)
