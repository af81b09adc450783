"""What a run says from outside of where the robot was: poses, tags and ranges to walls."""

from __future__ import annotations

from collections.abc import Iterator
from math import nan, radians

import numpy as np

from matchtree.files.robot_file import RobotFile
from matchtree.geometry import Pose
from matchtree.navigation.landmarks import RELIABLE, expected_range
from matchtree.pit.calibration.reckoning import composed, relative, wrapped
from matchtree.pit.calibration.run import Array, Run

# Standard deviations to start from.
POSITION, HEADING = 0.005, radians(0.5)
TAPE, PROTRACTOR = 0.001, radians(0.3)
LEAST_RANGE, LEAST_FACING = 0.005, radians(1)
RANGE, TAG, TAG_FACING = 0.02, 0.02, radians(3)  # at 1 m
PLACING = 0.03, 0.03, radians(2)  # of a robot at the start of its log
POSES_A_SECOND = 4.0  # the errors of closer ones are much alike, so more would only seem to help
CLUTTER = 0.25  # m off the map's distance, for a beam to have met something else

Errors = tuple[str, Array, Array, Array]  # their sort, themselves, their spreads and their cuts


def true_poses(run: Run, robot: RobotFile) -> Array:
    """The run's own pose columns, and where it has none, the fixes of a camera that gives poses."""
    poses = run.truth.copy()
    for name in filter(run.has, robot.named("pose")):
        if robot.devices[name].source == "tags" and run.field:
            left, bottom, right, top = run.field.bounds
            middle = (left + right) / 2, (bottom + top) / 2
            origin = (left, bottom) if robot.devices[name].origin == "corner" else middle
            fixes = run.readings[name]
            fixes = np.where(np.isfinite(fixes[:, 3:]), fixes[:, :3] + (*origin, 0.0), nan)
            poses = np.where(np.isnan(poses), fixes, poses)
    return poses


class Truth:
    """Each measurement is compared with the pose reckoned from the nearest cut."""

    def __init__(self, run: Run, robot: RobotFile, cuts: Array) -> None:
        self._run, times = run, run.times
        self.nearest_cut = np.searchsorted((times[cuts[:-1]] + times[cuts[1:]]) / 2, times)
        self._poses = true_poses(run, robot)
        self._posed = [_thinned(times, np.isfinite(self._poses[:, part])) for part in range(3)]
        landmarks = run.field.landmarks if run.field else {}
        self._tags = {}
        for camera in (name for name in robot.named("camera") if robot.devices[name].at):
            seen = [
                each for each in run.sightings if each.camera == camera and each.tag in landmarks
            ]
            if seen:
                tags = np.array([landmarks[each.tag] for each in seen])
                moments = np.array([each.time for each in seen])
                self._tags[camera] = moments, tags, np.array([each.seen for each in seen])
        self._rangers = [name for name in robot.named("range") if run.has(name) and run.field]
        self._walls: dict[str, tuple[Array, Array]] = {}

    def aim(self, robot: RobotFile, path: Array) -> None:
        """Decide which wall each range was of, if the robot went along this path."""
        run = self._run
        for name in self._rangers:
            assert run.field is not None
            device, ranges, rows, edges = robot.devices[name], run.readings[name], [], []
            walls = run.field.edges_above(device.height)
            for row in _thinned(run.times, np.isfinite(ranges), 2 * POSES_A_SECOND):
                beam = expected_range(Pose(*path[row]), device.at or Pose(0, 0), walls)
                is_of_a_wall = beam.slope and abs(beam.distance - ranges[row]) < CLUTTER
                if is_of_a_wall and beam.distance < RELIABLE * device.reach:
                    rows.append(row)
                    edges.append(beam.edge)
            self._walls[name] = np.array(rows, dtype=int), np.array(edges).reshape(-1, 2, 2)

    def misfits(self, robot: RobotFile, path: Array) -> Iterator[Errors]:
        run, nearest = self._run, self.nearest_cut
        for part, rows in enumerate(self._posed):
            errors = self._poses[rows, part] - path[rows, part]
            if part == 2:
                sort, errors, spread = "heading", wrapped(errors), (HEADING, PROTRACTOR)
            else:
                sort, spread = "position", (POSITION, TAPE)
            sort = "tape" if run.by_tape else sort
            yield sort, errors, np.full(len(rows), spread[run.by_tape]), nearest[rows]
        if not np.isfinite(self._poses).any():
            yield "placing", path[0] - run.start, np.array(PLACING), np.zeros(3, dtype=int)

        for camera, (moments, tags, seen) in self._tags.items():
            parts = path[:, 0], path[:, 1], np.unwrap(path[:, 2])
            poses = np.column_stack([np.interp(moments, run.times, part) for part in parts])
            errors = seen - relative(composed(poses, np.array(robot.devices[camera].at)), tags)
            cuts = nearest[np.minimum(np.searchsorted(run.times, moments), len(nearest) - 1)]
            distances = np.hypot(seen[:, 0], seen[:, 1])
            for part in (0, 1):
                yield "tag", errors[:, part], LEAST_RANGE + TAG * distances**2, cuts
            yield "tag_facing", wrapped(errors[:, 2]), LEAST_FACING + TAG_FACING * distances, cuts

        for name, (rows, edges) in self._walls.items():
            x, y, heading = composed(path[rows], np.array(robot.devices[name].at or (0, 0, 0))).T
            (ax, ay), (dx, dy) = edges[:, 0].T, (edges[:, 1] - edges[:, 0]).T
            across = np.cos(heading) * dy - np.sin(heading) * dx
            expected, ranges = ((ax - x) * dy - (ay - y) * dx) / across, run.readings[name][rows]
            yield "range", ranges - expected, LEAST_RANGE + RANGE * ranges, nearest[rows]


def _thinned(times: Array, known: Array, rate: float = POSES_A_SECOND) -> Array:
    """The first known row in each part of a second, and the last of all."""
    rows = np.flatnonzero(known)
    firsts = np.unique(np.floor(times[rows] * rate), return_index=True)[1]
    return np.union1d(rows[firsts], rows[-1:])
