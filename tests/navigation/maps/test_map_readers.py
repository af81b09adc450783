from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from matchtree.files.problems import Invalid, Refused
from matchtree.geometry import Shape
from matchtree.navigation.grid import Grid
from matchtree.navigation.maps.chart import open_map
from matchtree.navigation.maps.moving_ai import read_moving_ai, read_scenarios
from matchtree.navigation.maps.outlines import outlines

MAP = "type octile\nheight 2\nwidth 3\nmap\n.@G\nT..\n"
SCENARIOS = "version 1\n0\tmy map.map\t3\t2\t0\t0\t2\t1\t2.5\n"
ROS = """image: map.png
resolution: 0.5
origin: [-1, 2, 0]
occupied_thresh: 0.65
free_thresh: 0.196
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    Image.fromarray(np.array([[0, 205, 254], [254, 254, 10]], np.uint8)).save(folder / "map.png")
    return folder


def saved(folder, name, text, encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


@st.composite
def damaged(draw, text):
    start = draw(st.integers(0, len(text)))
    patch = draw(
        st.text(max_size=4) | st.sampled_from(["-1", "1e999", ".nan", "9" * 30, "\n", "["])
    )
    return text[:start] + patch + text[start + draw(st.integers(0, 6)) :]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_moving_ai_map_reads_the_same_however_it_was_saved(folder, encoding):
    grid = read_moving_ai(saved(folder, "a.map", MAP.replace("\n", "\r\n"), encoding))
    assert grid.free.tolist() == [[True, False, True], [False, True, True]]
    assert read_scenarios(saved(folder, "a.scen", SCENARIOS), grid) == [((0, 0), (2, 1), 2.5)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("T..", "T.", r"a.map:6:3: this row has 2 cells"),
        ("T..", "T?.", r"a.map:6:2: unknown cell '\?'"),
        ("T..", "", "has 1 rows, but its height is 2"),
        ("height 2", "height 99999999", "a.map:2:1: .* too big"),
        ("width", "breadth", "a.map:1:1: is not a Moving AI map"),
    ],
)
def test_a_bad_moving_ai_map_is_refused_at_its_line(folder, old, new, message):
    with pytest.raises(Refused, match=message):
        read_moving_ai(saved(folder, "a.map", MAP.replace(old, new)))


def test_scenarios_for_another_map_are_refused(folder):
    with pytest.raises(Refused, match=r"a.scen:2:1: the cell \(2, 1\) is outside"):
        read_scenarios(saved(folder, "a.scen", SCENARIOS), Grid(np.ones((2, 2), bool)))


@pytest.mark.parametrize(
    ("more", "bottom_row_first"),
    [
        ("", [[True, True, False], [False, False, True]]),
        ("negate: 1", [[False, False, True], [True, False, False]]),
        ("mode: RAW", [[False, False, True], [True, False, False]]),
    ],
)
def test_a_ros_map_is_free_only_where_known_to_be(folder, more, bottom_row_first):
    grid = open_map(str(saved(folder, "ros.yaml", ROS + more)))
    assert grid.free.tolist() == bottom_row_first
    assert grid.centre((0, 0)) == (-0.75, 2.25)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2, 0]", "2, 1.5]", "ros.yaml:3:1: a turned origin"),
        ("map.png", "lost.png", "ros.yaml:1:8: there is no file"),
        ("0.5", "0", "ros.yaml:2:13: 'resolution'"),
    ],
)
def test_a_bad_ros_map_is_refused_at_its_line(folder, old, new, message):
    with pytest.raises(Refused, match=message):
        open_map(str(saved(folder, "ros.yaml", ROS.replace(old, new))))


@pytest.mark.parametrize(
    ("name", "image", "lightest_blocked"),
    [("turtlebot3/map", "pgm", 205), ("nav2/depot", "pgm", 191), ("f1tenth/levine", "png", 205)],
)
def test_public_ros_maps_match_their_pictures(data, name, image, lightest_blocked):
    shades = np.asarray(Image.open(data / "rosmaps" / f"{name}.{image}").convert("L"))
    grid = open_map(str(data / "rosmaps" / f"{name}.yaml"))
    assert (grid.free[::-1] == (shades > lightest_blocked)).all()


@given(damaged(MAP), damaged(SCENARIOS), damaged(ROS))
def test_damaged_files_give_a_result_or_a_refusal(folder, map_text, scenarios, ros):
    with suppress(Refused):
        assert read_moving_ai(saved(folder, "b.map", map_text)).free.size
    with suppress(Refused):
        grid = Grid(np.ones((2, 3), bool))
        assert all(grid.holds(s.goal) for s in read_scenarios(saved(folder, "b", scenarios), grid))
    with suppress(Refused):
        assert open_map(str(saved(folder, "b.yaml", ros))).resolution > 0


@pytest.mark.parametrize("seed", range(4))
def test_outlines_cover_the_blocked_cells_and_little_else(seed):
    noise = np.random.default_rng(seed).integers(0, 256, (7, 7), np.uint8)
    free = np.asarray(Image.fromarray(noise).resize((36, 30), Image.Resampling.BICUBIC)) > 110
    grid = Grid(free.copy(), 1.0, (5.0, -3.0))
    grid.free[[0, -1]] = grid.free[:, [0, -1]] = False  # a wall, which has the field as its hole
    shapes, inland = [Shape(tuple(polygon)) for polygon in outlines(grid)], grid.grown(1.2).free
    for row, column in np.ndindex(free.shape):
        gap = min(shape.distance(grid.centre((column, row))) for shape in shapes)
        assert gap <= 0.6 or grid.free[row, column]
        assert gap > 0 or not inland[row, column]


def test_a_speckled_grid_is_refused_with_a_way_to_mend_it():
    with pytest.raises(Invalid, match="limit of 2000"):
        outlines(Grid(np.indices((100, 100)).sum(axis=0) % 2 == 0))


def test_in_scale_mode_a_pixel_that_is_not_opaque_is_unknown(folder):
    pixels = np.array([[[255, 255], [255, 0], [255, 200], [0, 0]]], np.uint8)
    Image.fromarray(pixels).save(folder / "alpha.png")
    text = ROS.replace("map.png", "alpha.png") + "mode: scale\n"
    grid = open_map(str(saved(folder, "alpha.yaml", text)))
    assert grid.free.tolist() == [[True, False, False, False]]
