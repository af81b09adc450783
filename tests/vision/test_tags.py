from math import cos, degrees, dist, hypot, pi, radians, sin

import cv2
import numpy as np
import pytest

from matchtree.devices.signals import TagSighting
from matchtree.files.calibration import Calibration, read_calibration
from matchtree.files.pictures import read_picture
from matchtree.files.problems import Invalid
from matchtree.files.tag_layout import PlacedTag, read_tag_layout
from matchtree.geometry import Pose, wrap
from matchtree.vision.tags import TagFinder, camera_pose

INCH = 0.0254
SIZE = 6.5 * INCH
LENS = Calibration.from_fov(radians(60), 640, 480)


@pytest.fixture(scope="module")
def finder(data):
    lens = read_calibration(data / "apriltags" / "lifecam_1280.json")
    return TagFinder(lens, pitch=radians(-20))


@pytest.fixture(scope="module")
def layout(data):
    return read_tag_layout(data / "apriltags" / "2024-crescendo.json")


@pytest.fixture(scope="module")
def seen(data, finder):
    return {f.stem: finder.find(read_picture(f)) for f in (data / "apriltags").glob("*.jpg")}


def test_the_listed_ids_are_found(seen):
    assert {name: [tag.id for tag in tags] for name, tags in seen.items()} == {
        "Amp_42in": [5],
        "Amp_85in": [5],
        "Loading_83in": [9, 10],
        "SpeakerCenter_63in": [3, 4],
        "StageLeft_51in": [15],
    }


@pytest.mark.parametrize(
    ("name", "inches"), [("Amp_42in", 42), ("Amp_85in", 85), ("Loading_83in", 83)]
)
def test_the_layout_puts_the_camera_at_the_stated_distance(seen, layout, name, inches):
    tag = next(tag for tag in layout if tag.id == seen[name][0].id)
    out, _ = Pose(tag.x, tag.y, tag.facing).to_local(*camera_pose(seen[name], layout).point)
    assert out / INCH == pytest.approx(inches, rel=0.15)


def test_the_stage_tag_is_as_far_as_its_height_in_the_picture_says(seen):
    # The photo's name says 51 in, which cannot be to the tag. This measure uses no tag size: the
    # Amp photo gives the camera's true tilt, and the Stage tag's row then gives its range.
    camera, amp_tag, stage_tag = 29.75, 53.38, 52.0
    amp_row, stage_row, middle_row, focal = 380, 349, 350, 1140
    tilt = np.arctan((amp_tag - camera) / 85) + np.arctan((amp_row - middle_row) / focal)
    inches = (stage_tag - camera) / np.tan(tilt - np.arctan((stage_row - middle_row) / focal))
    (tag,) = seen["StageLeft_51in"]
    assert hypot(tag.x, tag.y) / INCH == pytest.approx(inches, rel=0.05)


@pytest.mark.parametrize("name", ["Loading_83in", "SpeakerCenter_63in"])
def test_two_tags_are_as_far_apart_as_the_layout_has_them(seen, layout, name):
    placed = [(tag.x, tag.y) for tag in layout if tag.id in [s.id for s in seen[name]]]
    assert dist(*[(tag.x, tag.y) for tag in seen[name]]) == pytest.approx(dist(*placed), rel=0.03)


def test_a_smaller_copy_gives_the_same_place(data, finder, seen):
    small = cv2.resize(read_picture(data / "apriltags" / "Amp_42in.jpg"), (640, 360))
    assert finder.find(small)[0][:3] == pytest.approx(seen["Amp_42in"][0][:3], abs=0.02)


def photo_of(tag, pitch, above, quarter_turns=0, tilt=0.0):
    """Warp a printed tag into a pinhole view, at twice the size and then reduced."""
    family = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_APRILTAG_36h11)
    printed = np.rot90(cv2.aruco.generateImageMarker(family, tag.id, 240), quarter_turns).copy()
    pixels = []
    for across, up in [(-1, 1), (1, 1), (1, -1), (-1, -1)]:
        x, y = Pose(tag.x, tag.y, tag.facing).to_field(
            -up * sin(tilt) * SIZE / 2, across * SIZE / 2
        )
        z = above + up * cos(tilt) * SIZE / 2
        depth, down = x * cos(pitch) - z * sin(pitch), -z * cos(pitch) - x * sin(pitch)
        pixels.append((639.5 - 2 * LENS.fx * y / depth, 479.5 + 2 * LENS.fy * down / depth))
    square = np.float32([(0, 0), (240, 0), (240, 240), (0, 240)]) - 0.5
    warp = cv2.getPerspectiveTransform(square, np.float32(pixels))
    large = cv2.warpPerspective(printed, warp, (1280, 960), borderValue=255)
    return cv2.resize(large, (640, 480), interpolation=cv2.INTER_AREA)


@pytest.mark.parametrize("told", [True, False])
@pytest.mark.parametrize(
    ("tag", "pitch", "above", "turns"),
    [
        (TagSighting(1, 1.0, 0.3, radians(150)), 0, 0.1, 0),
        (TagSighting(7, 1.2, -0.4, radians(-150)), -25, 0.6, 1),
        (TagSighting(300, 0.8, 0.0, radians(140)), 20, -0.2, 2),
    ],
)
def test_a_drawn_tag_is_found_where_it_was_put(tag, pitch, above, turns, told):
    finder = TagFinder(LENS, pitch=radians(pitch) if told else None)
    (found,) = finder.find(photo_of(tag, radians(pitch), above, turns))
    assert found[:3] == pytest.approx(tag[:3], abs=0.02)
    assert abs(degrees(wrap(found.facing - tag.facing))) < 2


@pytest.mark.parametrize(("tilt", "pitch", "above"), [(-90, -70, 0.9), (90, 60, -0.7)])
def test_a_tag_that_lies_flat_faces_as_it_would_stood_upright(tilt, pitch, above):
    tag, pitch = TagSighting(5, 0.4, 0.15, radians(120)), radians(pitch)
    (found,) = TagFinder(LENS, pitch=pitch).find(photo_of(tag, pitch, above, tilt=radians(tilt)))
    assert found == pytest.approx(tag, abs=0.03)


def test_a_picture_of_another_shape_than_the_calibration_is_refused():
    with pytest.raises(Invalid, match="640x360"):
        TagFinder(LENS).find(np.zeros((360, 640, 3), np.uint8))


TAGS = [PlacedTag(1, 4, 1, 1, pi), PlacedTag(2, 4, 2.5, 1, -2.5)]
CAMERA = Pose(1.5, 2.0, 0.3)
SIGHTINGS = [TagSighting(t.id, *CAMERA.to_local(t.x, t.y), t.facing - 0.3) for t in TAGS]


@pytest.mark.parametrize("count", [1, 2])
def test_exact_sightings_give_the_exact_pose(count):
    assert camera_pose(SIGHTINGS[:count], TAGS) == pytest.approx(CAMERA)


def test_two_tags_outweigh_a_wrong_facing():
    askew = [tag._replace(facing=tag.facing + radians(10)) for tag in SIGHTINGS]
    assert camera_pose(askew, TAGS) == pytest.approx(CAMERA, abs=0.01)


def test_an_unlisted_or_repeated_id_places_nothing():
    assert camera_pose([TagSighting(9, 1, 0, pi)], TAGS) is None
    assert camera_pose([TagSighting(1, 1, 0, pi), TagSighting(1, 2, 1, pi)], TAGS) is None
