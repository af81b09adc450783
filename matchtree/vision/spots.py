"""The spots detector: where in a picture the pieces of one colour are."""

from __future__ import annotations

from typing import ClassVar, NamedTuple

import numpy as np
from PIL import Image

from matchtree.files.pictures import Picture
from matchtree.vision.blobs import find_blobs, find_feet
from matchtree.vision.colour import Hue, Share
from matchtree.vision.detectors import UNKNOWN, Box, Detector

WIDTH = 160  # pixels; a larger picture is reduced to about this
DARKEST = 30  # of 255; below this, colours are mostly the sensor's noise
MOST = 12  # patches in one answer
NONE = "none"


class Patch(NamedTuple):
    """Its centre is measured from the picture's, and all three as shares of the picture's width."""

    right: float
    down: float
    width: float


def read_patches(answer: str) -> list[Patch]:
    """The patches in a spots detector's answer. Any other answer has none."""
    try:
        return [Patch(*map(float, word.split(","))) for word in answer.split()]
    except (ValueError, TypeError):
        return []


class SpotsDetector(Detector):
    """Answers `RIGHT,DOWN,WIDTH` for each compact patch of a colour, largest first, or `none`."""

    kind: ClassVar[str] = "spots"

    # From and to, in degrees round the colour wheel. Red passes through 0: [340, 15].
    hue: tuple[Hue, Hue]
    other_hues: list[tuple[Hue, Hue]] = []  # more ranges, for pieces of several colours
    saturation: Share = 0.6  # the least saturation of a coloured pixel
    # The least and most that a piece measures, as shares of the picture's width.
    piece: tuple[Share, Share] = (0.015, 0.3)
    # For pieces that lie touching: answer with the lowest point of each patch of any shape, and
    # a WIDTH of 0. Tape of the same colour is then taken for a piece.
    clumps: bool = False

    def boxes(self, image: Picture) -> list[Box]:
        wide = image.shape[1] / image.shape[0]
        return [
            (0.5 + x - r, 0.5 + (y - r) * wide, 0.5 + x + r, 0.5 + (y + r) * wide)
            for x, y, width in read_patches(self.detect(image))
            for r in [(width or self.piece[0]) / 2]
        ]

    def detect(self, image: Picture) -> str:
        small = Image.fromarray(image).reduce(max(1, image.shape[1] // WIDTH))
        pixels = np.asarray(small)
        red, green, blue = pixels[..., 0], pixels[..., 1], pixels[..., 2]
        value = np.maximum(np.maximum(red, green), blue)
        if value.max() < DARKEST:
            return UNKNOWN
        least = np.minimum(np.minimum(red, green), blue)
        mask = (value >= DARKEST) & (least < np.float32(1 - self.saturation) * value)
        if mask.any():  # hue is the costly part, so only vivid pixels get one
            vivid = Image.fromarray(pixels[mask][None]).convert("HSV")
            hues = np.asarray(vivid)[0, :, 0] * (360 / 255)
            ranges = [
                (a, b - a if b >= a else b - a + 360) for a, b in (self.hue, *self.other_hues)
            ]
            mask[mask] = np.any([(hues - first) % 360 <= span for first, span in ranges], axis=0)
        rows, columns = mask.shape
        smallest, largest = (share * columns for share in self.piece)
        if self.clumps:
            found = [(x, y, 0) for x, y in find_feet(mask, smallest)]
        else:
            blobs = find_blobs(mask, smallest, largest)
            found = [(blob.x, blob.y, blob.columns.stop - blob.columns.start) for blob in blobs]
        patches = [(x - columns / 2, y - rows / 2, width) for x, y, width in found[:MOST]]
        words = (",".join(f"{part / columns:.3f}" for part in patch) for patch in patches)
        return " ".join(words) or NONE
