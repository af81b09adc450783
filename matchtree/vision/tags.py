"""Finding AprilTags in a picture, and the camera's place on the field from them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from math import asin, atan, atan2, cos, pi, sin
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchtree.devices.signals import TagSighting
from matchtree.files.calibration import Calibration
from matchtree.files.pictures import Picture
from matchtree.files.problems import Invalid
from matchtree.files.tag_layout import PlacedTag
from matchtree.geometry import Pose, rotate

Vector = NDArray[np.float64]

USUAL_SIZE = 0.1651  # m across the black square: the 6.5 in of FRC fields
CLEARLY_BETTER = 4.0  # one pose's reprojection error must be this many times less to win outright
LYING_FLAT = 0.85  # the sine of the tilt beyond which a tag is taken to face up or down
FACING_LEVER = 0.08  # m; a tag's facing counts for as much as points this far each side of it


class _Solution(NamedTuple):
    """One pose that a tag could have, in the lens's axes: right, down and ahead."""

    centre: Vector
    edges: tuple[Vector, Vector]
    normal: Vector
    error: float


class TagFinder:
    """Finds tags of the family 36h11 and says where they are, as seen from above.

    `pitch` is the camera's tilt in radians, positive down. If it is None, the tags are taken to
    hang upright and the tilt is read from them, which is rougher for far tags.
    """

    def __init__(
        self, calibration: Calibration, *, size: float = USUAL_SIZE, pitch: float | None = None
    ) -> None:
        try:
            import cv2
        except ImportError:
            raise Invalid(
                "finding tags needs OpenCV",
                "Install matchtree's 'vision' extra: in its folder, pip install '.[vision]'",
            ) from None
        if not size > 0:
            raise Invalid("a tag's size must be more than 0", "Measure across its black square.")
        self._cv: Any = cv2
        self._calibration, self._pitch = calibration, pitch
        self._square = np.array([(-1, 1, 0), (1, 1, 0), (1, -1, 0), (-1, -1, 0)]) * size / 2
        settings = cv2.aruco.DetectorParameters()
        settings.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX
        family = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_APRILTAG_36h11)
        self._detector = cv2.aruco.ArucoDetector(family, settings)

    def find(self, image: Picture) -> tuple[TagSighting, ...]:
        """The tags in an RGB or grey picture, in order of id."""
        lens = self._calibration.resized(image.shape[1], image.shape[0])
        grey = image if image.ndim == 2 else self._cv.cvtColor(image, self._cv.COLOR_RGB2GRAY)
        outlines, ids, _ = self._detector.detectMarkers(grey)
        if ids is None:
            return ()
        return tuple(
            sorted(
                self._sighting(int(number), solutions)
                for number, outline in zip(ids.ravel(), outlines, strict=True)
                if (solutions := list(self._solve(outline, lens)))
            )
        )

    def _solve(self, outline: Any, lens: Calibration) -> Iterator[_Solution]:
        corners = outline.reshape(4, 2).astype(np.float64)
        matrix = np.array([(lens.fx, 0, lens.cx), (0, lens.fy, lens.cy), (0, 0, 1)])
        distortion = np.array(lens.distortion or (0.0,) * 4)
        _, turns, centres, errors = self._cv.solvePnPGeneric(
            self._square, corners, matrix, distortion, flags=self._cv.SOLVEPNP_IPPE_SQUARE
        )
        for turn, centre, error in zip(turns, centres, np.ravel(errors), strict=False):
            axes = self._cv.Rodrigues(turn)[0]
            if np.isfinite(axes).all() and np.isfinite(centre).all():
                yield _Solution(centre.ravel(), (axes[:, 0], axes[:, 1]), axes[:, 2], error)

    def _sighting(self, number: int, solutions: list[_Solution]) -> TagSighting:
        """A small square fits two poses almost equally well; the plumb or level one is right."""
        best = min(solutions, key=lambda solution: solution.error)
        pitch = self._pitch
        if pitch is None:
            # Whichever way up it was hung, one of the tag's edges is plumb.
            plumb = max(best.edges, key=lambda edge: abs(edge[1]))
            pitch = atan(plumb[2] / plumb[1])
        else:
            up = _up(pitch)
            likely = [s for s in solutions if s.error <= CLEARLY_BETTER * best.error]
            best = min(likely, key=lambda solution: _askew(abs(float(solution.normal @ up))))
        ahead = np.array([0, -sin(pitch), cos(pitch)])
        facing = atan2(-best.normal[0], best.normal @ ahead)
        if (
            abs(best.normal @ _up(pitch)) > LYING_FLAT
        ):  # it faces as it would if it were stood upright
            facing = atan2(-(best.edges[0] @ ahead), -best.edges[0][0])
        return TagSighting(number, float(best.centre @ ahead), float(-best.centre[0]), facing)


def _askew(rise: float) -> float:
    """How far a tag is from upright or from flat, given how much its normal points up or down."""
    tilt = asin(min(rise, 1.0))
    return min(tilt, pi / 2 - tilt)


def _up(pitch: float) -> Vector:
    return np.array([0, -cos(pitch), -sin(pitch)])


def camera_pose(sightings: Iterable[TagSighting], layout: Iterable[PlacedTag]) -> Pose | None:
    """The field pose that best lays the sightings over the layout; None if no tag is in it.

    With one tag the heading rests on how that tag seems to face, which is the least sure part of
    a sighting. With several, it rests mostly on the line between them.
    """
    placed = {tag.id: tag for tag in layout}
    known = [sighting for sighting in sightings if sighting.id in placed]
    copies = Counter(sighting.id for sighting in known)  # a spare print or a reflection
    known = [sighting for sighting in known if copies[sighting.id] == 1]
    if not known:
        return None
    seen, true = _points(known), _points(placed[sighting.id] for sighting in known)
    turn = np.vdot(seen - seen.mean(), true - true.mean())
    heading = atan2(turn.imag, turn.real)
    x, y = rotate(seen.mean().real, seen.mean().imag, heading)
    return Pose(float(true.mean().real - x), float(true.mean().imag - y), heading)


def _points(tags: Iterable[TagSighting | PlacedTag]) -> NDArray[np.complex128]:
    """Two points for each tag, one before it and one behind, as complex numbers."""
    return np.array(
        [
            complex(*Pose(tag.x, tag.y, tag.facing).to_field(lever, 0))
            for tag in tags
            for lever in (FACING_LEVER, -FACING_LEVER)
        ]
    )
