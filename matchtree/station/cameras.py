"""Each camera's picture, with what was found in it."""

from __future__ import annotations

import io
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from math import inf
from typing import TYPE_CHECKING

from PIL import Image

from matchtree.devices.signals import Sight
from matchtree.files.pictures import Picture
from matchtree.match.frame import Frame
from matchtree.project.project import Project
from matchtree.rig.watchdog import Watchdog

if TYPE_CHECKING:
    from matchtree.sim.simulator import Simulator

PERIOD = 0.25  # s between one camera's pictures
WIDTH = 320  # pixels; a larger picture is reduced to about this

Later = Callable[[], object]


class CameraViews:
    """The loop only takes hold of a picture. Whoever calls what `look` gives does the rest."""

    def __init__(
        self, project: Project, simulator: Simulator | None, real: Watchdog | None
    ) -> None:
        self._project, self._simulator, self._real = project, simulator, real
        self._shown = dict.fromkeys(project.robot.named("camera"), (-inf, ""))  # when, and detector
        self._views: dict[tuple[str, str], Later] = {}
        Image.preinit()  # or the first picture would import its encoder in mid-match

    def look(self, frame: Frame, watched: bool) -> Later | None:
        """The topic, if it has changed. A detector runs briefly, so its last picture is kept."""
        for name, (then, detector) in self._shown.items():
            sample = frame.readings.samples.get(name)
            if not (sample and isinstance(sight := sample.value, Sight)):
                continue
            is_due = watched and sample.time >= then + PERIOD
            if not (is_due or sight.detector not in ("", detector)):
                continue
            self._shown[name] = sample.time, sight.detector
            if (picture := self._picture(name)) is not None:
                view = partial(self._view, name, picture, sight, max(0.0, frame.time))
                self._views[name, sight.detector] = cache(view)
                views = list(self._views.values())
                return lambda: [each() for each in views]
        return None

    def _picture(self, name: str) -> Picture | None:
        if self._simulator:
            return self._simulator.cameras[name].view()
        return self._real.pictures.get(name) if self._real else None

    def _view(self, name: str, picture: Picture, sight: Sight, time: float) -> object:
        file, image = io.BytesIO(), Image.fromarray(picture)
        image.reduce(max(1, image.width // WIDTH)).save(file, "JPEG", quality=80)
        boxes = []
        with suppress(Exception):  # there is no detector, or a team's own has a slip in it
            boxes = self._project.detectors[sight.detector].boxes(picture)
        return {
            "camera": name,
            "time": time,
            "picture": f"data:image/jpeg;base64,{b64encode(file.getvalue()).decode()}",
            "fov": self._project.robot.devices[name].fov,
            "detector": sight.detector,
            "answer": sight.answer,
            "boxes": boxes,
            "tags": [tag[:3] for tag in sight.tags],
        }
