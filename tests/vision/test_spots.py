import numpy as np
import pytest
from PIL import Image, ImageDraw

from matchtree.vision.spots import SpotsDetector, read_patches

ORANGE = SpotsDetector(hue=(10, 50))


def picture(*discs, scale=1):
    image = Image.new("RGB", (160 * scale, 90 * scale), (110, 110, 110))
    for x, y, radius, colour in discs:
        box = x - radius, y - radius, x + radius, y + radius
        ImageDraw.Draw(image).ellipse([part * scale for part in box], colour)
    return np.asarray(image)


@pytest.mark.parametrize("scale", [1, 4])
def test_it_places_each_patch_of_its_colour_largest_first(scale):
    discs = (40, 25, 4, "darkorange"), (120, 61, 8, "darkorange"), (80, 45, 8, "green")
    large, small = read_patches(ORANGE.detect(picture(*discs, scale=scale)))
    assert large == pytest.approx((0.25, 0.1, 0.1), abs=0.01)
    assert small == pytest.approx((-0.25, -0.125, 0.05), abs=0.01)


def test_a_hue_may_pass_through_red():
    image = picture((40, 45, 6, (220, 10, 30)), (120, 45, 6, (220, 30, 10)))
    assert len(read_patches(SpotsDetector(hue=(340, 15)).detect(image))) == 2


def test_pieces_that_touch_are_found_by_their_nearest_edge():
    row = [(40 + 14 * n, 40 + 5 * n, 8, colour) for n, colour in enumerate(["purple", "green"] * 2)]
    hues = {"hue": (270, 330), "other_hues": [(100, 160)]}
    (foot,) = read_patches(SpotsDetector(**hues, clumps=True).detect(picture(*row)))
    assert foot == pytest.approx(((82.5 - 80) / 160, (64 - 45) / 160, 0), abs=0.01)


def test_an_empty_floor_is_told_from_a_covered_lens():
    assert ORANGE.detect(picture()) == "none"
    assert ORANGE.detect(np.zeros((90, 160, 3), np.uint8)) == "unknown"
    assert [read_patches(answer) for answer in ("none", "unknown", "left", "1,2")] == [[]] * 4
