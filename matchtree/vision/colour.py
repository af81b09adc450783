"""The colour detector: shrink the picture, turn it to HSV, and count pixels into pieces."""

from __future__ import annotations

from math import dist
from typing import Annotated, ClassVar, Literal

import numpy as np
from PIL import Image, ImageFilter
from pydantic import Field, field_validator

from matchtree.files.pictures import Picture
from matchtree.vision.blobs import Blob, Channel, Mask, find_blobs, stands_out, strength
from matchtree.vision.detectors import POSITIONS, UNKNOWN, Box, Detector
from matchtree.vision.row import position

Share = Annotated[float, Field(ge=0, le=1)]
Hue = Annotated[float, Field(ge=0, le=360)]

FLOOR_BAND = (0.5, 0.85)  # of the height: below the far wall, above the robot's own frame
FLOOR_LEVEL = 100  # of 255: the floor is brought to this grey, leaving room for what is brighter
DARKEST_FLOOR = 16  # of 255: below this, colours are mostly the sensor's noise
MOST_TINT = 1.6  # no lamp moves a channel further than this from the middle one
WHITE_SATURATION = 0.35  # the most that a white piece picks up from the light around it
COLOUR_CONTRAST = 1.8  # how much more colour a piece has than the floor beside it
LIT_FACE = 2.0  # a piece's lit faces have this many times the colour that a pixel needs to count
OPEN_AROUND = 0.8  # the share of its surroundings that a piece must stand out from
OPEN_AROUND_COLOUR = 0.4  # less, as the venue's floor behind it may be of its own colour
BACKDROP = 0.04  # of the picture: more of the colour than this is not just a piece
PURER = 0.1  # how much more saturated a piece must be to show against its own hue


class ColourDetector(Detector):
    """Finds the coloured piece in a row of three whose other two are white."""

    kind: ClassVar[str] = "colour"
    answers: ClassVar[tuple[str, ...]] = POSITIONS

    view: Literal["three", "right-two"] = "three"  # which pieces the camera is aimed at
    # From and to, in degrees round the colour wheel. Red passes through 0: [340, 15].
    hue: tuple[Hue, Hue] = (12, 70)
    saturation: Share = 0.5  # the least saturation of a coloured pixel
    # The least brightness of a coloured pixel, as a multiple of the floor's.
    value: Annotated[float, Field(ge=0, le=2.5)] = 0.6
    # The least brightness of a white pixel, as a multiple of its surroundings'.
    white: Annotated[float, Field(gt=1, le=2.5)] = 1.3
    # Where the pieces' centres may be, from 0 at the top to 1 at the bottom.
    band: tuple[Share, Share] = (0, 1)
    # The least and most that a piece measures, as shares of the picture's width.
    piece: tuple[Share, Share] = (0.02, 0.25)
    # How far the middle piece may be from the line of the others, as a share of the row.
    off_line: Annotated[float, Field(gt=0)] = 0.09
    balance: bool = True  # take the floor to be grey, and so undo the tint of the light
    # The picture is shrunk to this many pixels across, which wipes out small specks.
    width: Annotated[int, Field(ge=32, le=640)] = 160

    @field_validator("band", "piece")
    @classmethod
    def _rising(cls, limits: tuple[float, float]) -> tuple[float, float]:
        if limits[0] >= limits[1]:
            raise ValueError("the first number must be less than the second")
        return limits

    def detect(self, image: Picture) -> str:
        pixels = levelled(_shrunk(image, self.width), balance=self.balance)
        if pixels is None:
            return UNKNOWN
        return position(
            self._coloured(pixels),
            self._white(pixels),
            width=pixels.shape[2],
            in_view=3 if self.view == "three" else 2,
            off_line=self.off_line,
        )

    def boxes(self, image: Picture) -> list[Box]:
        pixels = levelled(_shrunk(image, self.width), balance=self.balance)
        if pixels is None:
            return []
        _, rows, columns = pixels.shape
        return [
            (x.start / columns, y.start / rows, x.stop / columns, y.stop / rows)
            for *_, y, x in self._coloured(pixels) + self._white(pixels)
        ]

    def _coloured(self, pixels: Channel) -> list[Blob]:
        value = pixels.max(axis=0)
        chroma = value - pixels.min(axis=0)
        mask = (chroma > self.saturation * value) & (value >= self.value * FLOOR_LEVEL)
        first, last = self.hue
        span = last - first if last >= first else last - first + 360
        mask[mask] = (_hue(*(plane[mask] for plane in pixels)) - first) % 360 <= span
        blobs = self._pieces(mask, chroma, COLOUR_CONTRAST, OPEN_AROUND_COLOUR)
        if np.count_nonzero(mask) > BACKDROP * mask.size:
            # Much of the picture has the piece's hue. Plastic is purer in colour than varnish.
            saturation = chroma / np.maximum(value, 1)
            purer = mask & (saturation > np.median(saturation[mask]) + PURER)
            blobs += [
                blob
                for blob in self._pieces(purer, saturation, 1 + PURER, OPEN_AROUND)
                if all(dist(blob[:2], known[:2]) > known.size for known in blobs)
            ]
        least = LIT_FACE * self.saturation * self.value * FLOOR_LEVEL
        vivid = [blob for blob in blobs if strength(blob, chroma) >= least]
        return sorted(vivid, key=lambda blob: -blob.size)

    def _white(self, pixels: Channel) -> list[Blob]:
        grey = pixels.min(axis=0)
        blur = ImageFilter.BoxBlur(grey.shape[1] * self.piece[1] / 2)
        around = Image.fromarray(np.minimum(grey, 255).astype(np.uint8)).filter(blur)
        mask = grey > self.white * np.asarray(around, np.float32).clip(min=FLOOR_LEVEL)
        mask &= grey > (1 - WHITE_SATURATION) * pixels.max(axis=0)
        return self._pieces(mask, grey, self.white, OPEN_AROUND)

    def _pieces(self, mask: Mask, channel: Channel, ratio: float, share: float) -> list[Blob]:
        rows, columns = mask.shape
        return [
            blob
            for blob in find_blobs(mask, self.piece[0] * columns, self.piece[1] * columns)
            if self.band[0] <= blob.y / rows <= self.band[1]
            and stands_out(blob, channel, ratio, share)
        ]


def levelled(image: Picture, *, balance: bool = True) -> Channel | None:
    """Red, green and blue planes with the floor made mid-grey; None if it is too dark."""
    first, last = (int(share * len(image)) for share in FLOOR_BAND)
    sample = np.sort(image[first : last + 1 : 3, ::3].reshape(-1, 3), axis=0, kind="stable")
    floor = sample[len(sample) // 2].astype(np.float32)
    level = float(np.sort(floor)[1])
    if level < DARKEST_FLOOR:
        return None
    tint = MOST_TINT if balance else 1.0
    planes = np.ascontiguousarray(image.transpose(2, 0, 1), np.float32)
    planes *= (FLOOR_LEVEL / floor.clip(level / tint, level * tint))[:, None, None]
    return planes


def _shrunk(image: Picture, longest: int) -> Picture:
    rows, columns = image.shape[:2]
    if (scale := longest / max(rows, columns)) >= 1:
        return image
    size = max(1, round(columns * scale)), max(1, round(rows * scale))
    return np.asarray(Image.fromarray(image).resize(size, Image.Resampling.BOX))


def _hue(red: Channel, green: Channel, blue: Channel) -> Channel:
    """HSV's hue in degrees, for pixels that are not grey."""
    value = np.maximum(np.maximum(red, green), blue)
    chroma = value - np.minimum(np.minimum(red, green), blue)
    sixths: Channel = np.where(
        value == red,
        (green - blue) / chroma,
        np.where(value == green, 2 + (blue - red) / chroma, 4 + (red - green) / chroma),
    )
    return np.float32(60) * sixths
