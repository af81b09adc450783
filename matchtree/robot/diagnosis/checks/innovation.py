"""What the filter's innovations have proved: a lasting error that no sound sensor has.

The filter goes on using such a sensor, less that error.
"""

from __future__ import annotations

from math import degrees, dist

from matchtree.geometry import Point
from matchtree.robot.devices import Devices
from matchtree.robot.diagnosis import symptoms
from matchtree.robot.diagnosis.monitor import Monitor
from matchtree.robot.diagnosis.symptoms import Symptom
from matchtree.robot.estimation.errors import WHEELS, LastingError
from matchtree.robot.estimation.explanation import Innovation
from matchtree.robot.estimation.locator import Locator
from matchtree.robot.estimation.sources import FREE_WHEEL

CHECK = symptoms.MISCOUNTS.check
IN_VAIN = 0.58  # of the wheels' count; if more of it did not happen, they only spin
ALONG = {"size": 0, "strafe": 1}  # the part of a movement that each of the wheels' errors changes
WILD = 0.7  # m; no robot strays so far from one window to the next


def described(error: LastingError, learned: float) -> tuple[Symptom, str]:
    if error.device == WHEELS:
        return symptoms.DISPUTED, ""
    if error.kind == "drift":
        return symptoms.DRIFTS, f"{degrees(learned):.1f} deg/s"
    if error.kind == "angle":
        return symptoms.ASKEW, f"{abs(degrees(learned)):.0f} deg"
    if error.kind == "delay":
        return symptoms.MISREADS, f"{learned:.1f} s late"
    if error.kind == "offset":
        return symptoms.MISREADS, f"{100 * abs(learned):.0f} cm off"
    if error.owner in ("range", "camera"):
        return symptoms.MISREADS, f"{1 + learned:.0%} of the distance"
    symptom = symptoms.WHEEL_MISCOUNTS if error.owner == "wheel" else symptoms.MISCOUNTS
    return symptom, f"{1 / max(1 - learned, 0.01):.0%}"


class InnovationCheck:
    """Call `look` with each window."""

    def __init__(self, devices: Devices, locator: Locator, monitor: Monitor) -> None:
        self._sensors, self._locator, self._monitor = devices.sensors, locator, monitor
        self._named: set[str] = set()
        self._misses: dict[str, Point] = {}  # of each camera's last picture
        self._leader = locator.inquiry.leader  # which they were set beside

    def look(self, seconds: float) -> None:
        inquiry, monitor, named = self._locator.inquiry, self._monitor, set()
        for cause in inquiry.proved:
            if error := cause.worst(inquiry.belief):
                symptom, detail = described(error, inquiry.belief.errors.item(error.place))
                for name in self._at_odds_with(error) if error.device == WHEELS else [error.device]:
                    monitor.sees(self._sensors[name], symptom, seconds, WHEELS, detail)
                    named.add(name)
        self._named |= named
        for name in sorted(self._named - named):
            monitor.sees_well(self._sensors[name], CHECK, seconds)
            if not monitor.finding(self._sensors[name], CHECK):
                self._named.remove(name)
        window = self._locator.window
        is_disturbed = window and (window.is_spinning or window.contact != "none")
        if is_disturbed or inquiry.leader is not self._leader:  # the estimate may be what leaps
            self._leader, self._misses = inquiry.leader, {}
        if is_disturbed:
            return
        for each in inquiry.leader.innovations:
            if each.is_fix and each.device not in self._named:
                self._look_for_wild_tags(each, seconds)

    def _look_for_wild_tags(self, innovation: Innovation, seconds: float) -> None:
        """To a robot that is lost, each picture is wrong in much the same way as the last."""
        sensor, misses = self._sensors[innovation.device], innovation.comparison.measurement[0]
        if sensor.device.kind == "range":
            return
        miss = misses.item(0), misses.item(1)
        last, self._misses[sensor.name] = self._misses.get(sensor.name, miss), miss
        if innovation.is_used:
            self._monitor.sees_well(sensor, CHECK, seconds)
        elif dist(miss, last) > WILD:
            self._monitor.sees(sensor, symptoms.FITS_NOWHERE, seconds)

    def _at_odds_with(self, error: LastingError) -> list[str]:
        """The pods beside which the wheels count more or less than any wrong size explains.

        Wheels that skid or are pushed round misstate a turn by any amount, so no gyro is named.
        """
        inquiry, along = self._locator.inquiry, ALONG.get(error.kind)
        is_spinning = inquiry.belief.errors.item(error.place) > IN_VAIN
        if along is None or is_spinning or inquiry.suspects.has_third_witness:
            return []  # such a witness has sided with the pods
        sources = self._locator.odometry.sources
        pods = (it for it in sources if it.sort is FREE_WHEEL and not it.has_failed)
        return [it.name for it in pods if any(abs(row[along]) > 0.5 for row in it.rows)]
