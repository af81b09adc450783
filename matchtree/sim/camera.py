"""The simulated camera: tags by geometry, and a rendered picture for the real detectors."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from functools import cached_property
from math import atan, atan2, cos, hypot, pi, tan

import numpy as np

from matchtree.devices.signals import Sample, Sight, TagSighting, Value
from matchtree.files.pictures import Picture
from matchtree.files.robot_file import Device
from matchtree.geometry import Pose, cast, wrap
from matchtree.sim.picture import Scene, Thing, render
from matchtree.sim.sensors import Sensor
from matchtree.sim.world import World
from matchtree.vision.detectors import Detector

SIZE = 160, 90
DELAY = 0.1  # s from the photo to its result
FURTHEST_TAG = 4.0  # m
MOST_OBLIQUE = cos(1.2)  # a tag seen more than 69 degrees off square cannot be read
TAG_STANDS_OFF = 0.02  # m; the surface that a tag hangs on does not hide it


class Camera(Sensor):
    """It renders only while a detector is asked for, since that is the costly part."""

    rate = 15.0

    def __init__(
        self, name: str, device: Device, world: World, detectors: Mapping[str, Detector]
    ) -> None:
        super().__init__(name, device, world)
        self.asked = ""
        self._detectors = detectors
        self._pending: deque[Sample] = deque()
        self._half_height = atan(tan(device.fov / 2) * SIZE[1] / SIZE[0])

    @cached_property
    def _pixels(self) -> np.random.Generator:
        return np.random.default_rng(self.world.conditions.chance("pixels").getrandbits(64))

    @cached_property
    def _scene(self) -> Scene:
        return Scene.drawn(self._pixels, self.world.conditions.venue.floor)

    def sample(self, now: float) -> Sample | None:
        if (photo := super().sample(now)) is not None:
            self._pending.append(photo)
        ready = self._pending and self._pending[0].time <= now - DELAY + 1e-9
        return self._pending.popleft() if ready else None

    def measure(self) -> Value:
        tags = tuple(self._tags())
        if self.asked not in self._detectors:
            return Sight(tags)
        return Sight(tags, self.asked, self._detectors[self.asked].detect(self.picture()))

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

    def picture(self) -> Picture:
        """What it sees now."""
        world, device = self.world, self.device
        things = [Thing(shape, 0.0, colour) for shape, colour in world.field.tape]
        things += [Thing(shape, it.height, it.colour) for _, shape, it in world.field.obstacles]
        things += [
            Thing(it.shape, it.spec.height, it.spec.colour)
            for it in world.arena.unmapped
            if it.present
        ]
        things += [
            Thing(piece.shape, piece.spec.height, piece.spec.colour, piece.spec.radius is not None)
            for piece in world.pieces
            if piece.on_floor
        ]
        return render(
            world.pose.then(self.mount),
            height=device.height,
            pitch=device.pitch,
            fov=device.fov,
            size=SIZE,
            things=things,
            boundary=world.field.boundary,
            scene=self._scene,
            rng=self._pixels,
        )

    def _tags(self) -> Iterator[TagSighting]:
        world, device, gauss = self.world, self.device, self.chance.gauss
        camera, noise = world.pose.then(self.mount), world.robot.noise
        for tag in world.field.map.tags:
            x, y = camera.to_local(tag.at.x, tag.at.y)
            distance, bearing, facing = hypot(x, y), atan2(y, x), tag.at.heading - camera.heading
            if (
                abs(bearing) > device.fov / 2
                or distance > FURTHEST_TAG
                or -cos(facing - bearing) < MOST_OBLIQUE
                or abs(atan2(device.height - tag.height, x) - device.pitch) > self._half_height
            ):
                continue
            sight_line = Pose(camera.x, camera.y, camera.heading + bearing)
            edges = world.edges_above(min(device.height, tag.height), walls=False)
            if cast(sight_line, edges)[0] > distance - TAG_STANDS_OFF:
                spread = noise.tag * distance**2
                facing = wrap(gauss(facing, noise.tag_facing * distance))
                yield TagSighting(tag.id, gauss(x, spread), gauss(y, spread), facing)
