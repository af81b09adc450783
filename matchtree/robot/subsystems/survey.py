"""Range sensors that map what the map does not show, for routes to go round."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from matchtree.files.dimensions import PLAIN
from matchtree.files.robot_file import RobotFile, device_of
from matchtree.files.shapes import Size
from matchtree.geometry import Pose
from matchtree.navigation.obstacle_map import OCCASION, ObstacleMap
from matchtree.robot.state import RobotState
from matchtree.robot.subsystem import Settings, Subsystem

MAP_ERROR = 0.1  # m; a return this near to something on the map is that thing, misjudged


class SurveySettings(Settings):
    # the range sensors whose returns it maps
    sensors: Annotated[list[Annotated[str, device_of("range")]], Field(min_length=1)]
    alarm: Size = 0.3  # something new this near to the front of the robot is an `intruder`

    def uses(self, robot: RobotFile) -> list[str]:
        return self.sensors


class Survey(Subsystem[SurveySettings]):
    """It works all the time, and keeps an obstacle until the sensors see that it has gone."""

    kind = "survey"
    settings_type = SurveySettings
    values = {"count": PLAIN, "intruder": "truth"}

    def __init__(self, name: str, settings: SurveySettings, robot: RobotState) -> None:
        super().__init__(name, settings, robot)
        self.found = ObstacleMap()
        self._sensors = [robot.devices.sensors[sensor] for sensor in settings.sensors]
        self._beams: list[tuple[str, Pose, float]] = []

    @property
    def count(self) -> int:
        """How many marks it has. A post makes one, and a robot several."""
        return len(self.found.shapes)

    @property
    def intruder(self) -> bool:
        """Whether something has just turned up close ahead."""
        robot, body = self.robot, self.robot.file.body
        for mark in self.found.marks:
            if mark.shape and robot.readings.time - mark.born < OCCASION:
                ahead, left = robot.pose.to_local(mark.x, mark.y)
                in_line = abs(left) < body.width / 2 + mark.shape.radius
                if in_line and 0 < ahead < body.length / 2 + self.settings.alarm:
                    return True
        return False

    def sense(self) -> None:
        """The pose is worked out after this, so each reading is used in the following tick."""
        robot, found, now = self.robot, self.found, self.robot.readings.time
        echoes = dict(robot.locator.echoes)
        for name, mount, distance in self._beams:
            beam = robot.pose.then(mount)
            found.passed(beam, distance, now)
            if name in echoes and robot.navigator.planner.clearance(echoes[name]) > MAP_ERROR:
                found.hit(beam, distance, now)
        found.settle(now)
        if robot.navigator.known.surveyed is not found.shapes:
            robot.navigator.known.survey(found.shapes)
            for wall in robot.locator.walls.values():
                wall.clutter = found.shapes
        self._beams = [
            (sensor.name, sensor.device.at, min(sensor.value, sensor.device.reach))
            for sensor in self._sensors
            if sensor.fresh and not sensor.problem and sensor.name in robot.locator.walls
            if sensor.device.at
        ]
