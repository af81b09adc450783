"""The simulated camera: tags by geometry, and a rendered picture for the real detectors."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from functools import cached_property
from math import atan2, cos, dist, hypot, inf, pi, sin, tan
from typing import NamedTuple

import numpy as np

from matchtree.devices.signals import Sample, Sight, TagSighting, Value
from matchtree.files.pictures import Picture
from matchtree.files.robot_file import Device
from matchtree.files.tags import Tag
from matchtree.geometry import Point, Pose, as_pose, cast, wrap
from matchtree.sim.picture import Scene, Thing, render
from matchtree.sim.piece import Piece
from matchtree.sim.sensors import Sensor
from matchtree.sim.world import World
from matchtree.vision.detectors import Detector

SIZE = 160, 90
DELAY = 0.1  # s from the photo to its result
FURTHEST_TAG = 4.0  # m
SHORTLIST_LASTS = 0.5  # m
MOST_OBLIQUE = cos(1.2)  # a tag seen more than 69 degrees off square cannot be read
TAG_STANDS_OFF = 0.05  # m; the surface that a tag hangs on does not hide it
COVER = 0.02  # m; an unmapped thing that reaches further out than this from a fixed tag hides it
LAYER = 0.3  # m; a sloping line of sight is followed in level stages that rise by no more
FINE = 0.01  # m, to which the height of a stage is rounded
OTHER_ROBOT = 60, 60, 70
MOST_DRAWN = 60  # pieces in one picture, nearest first; in a pile the rest are hidden


class Exposure(NamedTuple):
    """All that a picture can be rendered from."""

    lens: Pose
    things: list[Thing]


class Camera(Sensor):
    """Rendering is the costly part, so it is done only for a detector.

    As with a real camera, that is the one which is asked for when the photo arrives.
    """

    rate = 15.0

    def __init__(
        self, name: str, device: Device, world: World, detectors: Mapping[str, Detector]
    ) -> None:
        super().__init__(name, device, world)
        self.asked = ""
        self._detectors = detectors
        self._pending: deque[tuple[Sample, Exposure | None]] = deque()
        self._half_width = tan(device.fov / 2)  # of the picture, at a depth of 1 m
        self._height, self._pitch = device.height, (cos(device.pitch), sin(device.pitch))
        self._detected_in: Picture | None = None
        self._shortlist: list[tuple[Tag, Pose]] = []
        self._shortlisted_at: Point = inf, inf
        self._in_sight: list[TagSighting] = []
        tags = world.field.tags
        self._tags_change = any(tag.only or tag.moves_with for tag in tags)
        self._lowest = min([device.height, *(tag.height for tag in tags)])

    @cached_property
    def _pixels(self) -> np.random.Generator:
        return np.random.default_rng(self.world.conditions.chance("pixels").getrandbits(64))

    @cached_property
    def _scene(self) -> Scene:
        conditions = self.world.conditions
        rng = np.random.default_rng(conditions.chance("venue").getrandbits(64))
        return Scene.drawn(rng, conditions.venue.floor)

    def sample(self, now: float) -> Sample | None:
        if (photo := super().sample(now)) is not None:
            self._pending.append((photo, self._expose() if self.asked in self._detectors else None))
        if not self._pending or self._pending[0][0].time > now - DELAY + 1e-9:
            return None
        photo, exposure = self._pending.popleft()
        if exposure and self.asked in self._detectors and isinstance(photo.value, Sight):
            picture = self._detected_in = self._render(exposure, self._pixels)
            answer = self._detectors[self.asked].detect(picture)
            return Sample(Sight(photo.value.tags, self.asked, answer), photo.time)
        return photo

    def measure(self) -> Value:
        return Sight(tuple(self.tags()))

    def wild(self, value: Value) -> Value:
        """Tags that are not there, and the detector's answer for a picture of static."""
        uniform, ids = self.chance.uniform, [tag.id for tag in self.world.field.map.tags] or [0]
        tag = TagSighting(
            self.chance.choice(ids), uniform(0.3, 3), uniform(-1, 1), uniform(-pi, pi)
        )
        if self.asked not in self._detectors:
            return Sight((tag,))
        static = self._pixels.integers(0, 256, (SIZE[1], SIZE[0], 3), dtype=np.uint8)
        return Sight((tag,), self.asked, self._detectors[self.asked].detect(static))

    def view(self) -> Picture:
        """A picture for a person to look at, which changes nothing in the match."""
        if self.asked in self._detectors and self._detected_in is not None:
            return self._detected_in
        return self._render(self._expose(), np.random.default_rng(0))

    def picture(self) -> Picture:
        """What it sees now."""
        return self._render(self._expose(), self._pixels)

    def _expose(self) -> Exposure:
        world, arena = self.world, self.world.arena
        lens = world.pose.then(self.mount)
        things = [Thing(shape, 0.0, colour) for shape, colour in world.field.tape]
        things += [
            Thing(shape, it.height, it.colour)
            for _, shape, it in arena.scenery.obstacles
            if not it.bottom
        ]
        things += [
            Thing(it.shape, it.spec.height, it.spec.colour) for it in arena.unmapped if it.present
        ]
        things += [
            Thing(other.outline[0], other.robot.body.height, OTHER_ROBOT)
            for other in arena.robots
            if other is not world
        ]
        things += [
            Thing(piece.shape, piece.spec.height, piece.colour, piece.spec.radius is not None)
            for piece in self._pieces_to_draw(lens)
        ]
        return Exposure(lens, things)

    def _render(self, exposure: Exposure, rng: np.random.Generator) -> Picture:
        return render(
            exposure.lens,
            height=self.device.height,
            pitch=self.device.pitch,
            fov=self.device.fov,
            size=SIZE,
            things=exposure.things,
            boundary=self.world.arena.scenery.boundary,
            scene=self._scene,
            rng=rng,
        )

    def _pieces_to_draw(self, lens: Pose) -> list[Piece]:
        pieces = [piece for piece in self.world.pieces if piece.is_lying]
        if len(pieces) <= MOST_DRAWN:
            return pieces
        seen = [(lens.to_local(*piece.pose.point), piece) for piece in pieces]
        spare = self.device.height + pieces[0].reach
        seen = [each for each in seen if abs(each[0][1]) < (each[0][0] + spare) * self._half_width]
        seen.sort(key=lambda each: hypot(*each[0]))
        return [piece for _, piece in seen[:MOST_DRAWN]]

    def tags(self) -> Iterator[TagSighting]:
        """Those that it can read now, each with its error."""
        normal, noise = self.normal, self.noise
        for id, x, y, facing in self.true_tags():
            distance = hypot(x, y)
            spread = noise.tag * distance**2
            facing = wrap(facing + noise.tag_facing * distance * normal())
            yield TagSighting(id, x + spread * normal(), y + spread * normal(), facing)

    def true_tags(self) -> list[TagSighting]:
        """The same, with no error."""
        if self._tags_change or self.has_a_new_view(self.world.pose, self._lowest):
            self._in_sight = list(self._look_for_tags(self.world.pose.then(self.mount)))
        return self._in_sight

    def _look_for_tags(self, lens: Pose) -> Iterator[TagSighting]:
        near = self._worth_testing(lens)
        for tag, at in self.world.arena.tags(near) if self._tags_change else near:
            x, y = lens.to_local(at.x, at.y)
            facing = at.heading - lens.heading
            if hypot(x, y) > FURTHEST_TAG or not self._can_read(tag, x, y, facing):
                continue
            if not (self._is_hidden(tag, at, lens) or self._is_covered(tag, lens)):
                yield TagSighting(tag.id, x, y, facing)

    def _worth_testing(self, lens: Pose) -> list[tuple[Tag, Pose]]:
        """A shortlist of tags, which serves until the lens has moved by `SHORTLIST_LASTS`."""
        if dist(lens.point, self._shortlisted_at) >= SHORTLIST_LASTS:
            self._shortlisted_at = lens.point
            tags = self.world.arena.all_tags
            self._shortlist = [each for each in tags if _may_be_seen(*each, lens.point)]
        return self._shortlist

    def _can_read(self, tag: Tag, x: float, y: float, facing: float) -> bool:
        """Whether a tag is in the picture, and shows enough of its printed side."""
        (c, s), up = self._pitch, tag.height - self._height
        edge = (x * c - up * s) * self._half_width
        if abs(y) >= edge or abs(x * s + up * c) >= edge * SIZE[1] / SIZE[0]:
            return False
        shows = -(x * cos(facing) + y * sin(facing)) * cos(tag.tilt) - up * sin(tag.tilt)
        return shows > MOST_OBLIQUE * hypot(x, y, up)

    def _is_hidden(self, tag: Tag, at: Pose, lens: Pose) -> bool:
        """Whether something stands in the line of sight, which may slope over or under things."""
        x, y = at.to_field(TAG_STANDS_OFF * cos(tag.tilt), 0.0)
        (x0, y0, _), start = lens, self._height
        end = tag.height + TAG_STANDS_OFF * sin(tag.tilt)
        bearing, length = atan2(y - y0, x - x0), dist((x0, y0), (x, y))
        stages = 1 + int(abs(end - start) / LAYER)
        c, s, reach = cos(bearing), sin(bearing), length / stages
        for stage in range(stages):
            height = round((start + (end - start) * (stage + 0.5) / stages) / FINE) * FINE
            along = length * stage / stages
            ray = as_pose((x0 + c * along, y0 + s * along, bearing))
            if self.world.arena.first_in_the_way(ray, height, reach, self.world, False)[0] < reach:
                return True
        return False

    def _is_covered(self, tag: Tag, lens: Pose) -> bool:
        """Whether an unmapped thing stands close before a fixed tag, where the map has both."""
        if tag.moves_with or not self.world.arena.unmapped:
            return False
        things = [it for it in self.world.arena.unmapped if it.spec.height > tag.height]
        line = Pose(*lens.point, atan2(tag.at.y - lens.y, tag.at.x - lens.x))
        length = dist(lens.point, tag.at.point)
        gaps = (length - cast(line, it.edges)[0] for it in things if it.present)
        return any(COVER < gap < TAG_STANDS_OFF / MOST_OBLIQUE for gap in gaps)


def _may_be_seen(tag: Tag, at: Pose, near: Point) -> bool:
    """False only if a fixed tag is too far from everywhere near a point, or has its back to it."""
    if tag.moves_with:
        return True
    in_front, aside = at.to_local(*near)
    is_in_reach = hypot(in_front, aside) <= FURTHEST_TAG + SHORTLIST_LASTS
    return is_in_reach and (bool(tag.tilt) or in_front > -SHORTLIST_LASTS)
