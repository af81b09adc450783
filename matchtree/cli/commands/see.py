"""`matchtree see`: run a detector on photos, and find the tags in them."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum
from math import degrees, hypot
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from matchtree.cli.output import AsJson, print_json
from matchtree.files.problems import Problems, Where

if TYPE_CHECKING:
    from matchtree.files.pictures import Picture

USUAL_FOV = "60 deg"  # a plain webcam's


class View(StrEnum):
    THREE = "three"
    RIGHT_TWO = "right-two"


def _of_tags(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Tags (each implies --tags)")


def command(
    images: Annotated[list[Path], typer.Argument(help="Photos, or folders of them.")],
    view: Annotated[View | None, typer.Option(help="Which pieces the camera is aimed at.")] = None,
    detector: Annotated[
        str, typer.Option(help="A kind, a trained model (.npz), ROBOT or ROBOT:DETECTOR.")
    ] = "colour",
    event: Annotated[str | None, typer.Option(help="Apply an event to the robot's.")] = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", help="Change a setting: 'hue=[200, 250]'.")
    ] = None,
    tags: Annotated[bool, typer.Option("--tags", help="Find AprilTags (36h11) too.")] = False,
    calibration: Annotated[Path | None, _of_tags("A PhotonVision or ROS calibration.")] = None,
    fov: Annotated[str | None, _of_tags(f"Without one, the view's width ({USUAL_FOV}).")] = None,
    layout: Annotated[Path | None, _of_tags("A tag layout, to place the camera.")] = None,
    tag_size: Annotated[str | None, _of_tags("Across the black square (6.5 in).")] = None,
    pitch: Annotated[str | None, _of_tags("The camera's tilt, positive down.")] = None,
    as_json: AsJson = False,
) -> None:
    """Say where the gold is in each photo, and where its tags are."""
    from matchtree.files.pictures import picture_files, read_picture
    from matchtree.vision.choice import choose_detector

    chosen = choose_detector(
        detector, [*(changes or ()), *([f"view={view}"] if view else ())], event
    )
    tags = tags or any((calibration, fov, layout, tag_size, pitch))
    find_tags = _tag_reader(calibration, fov, layout, tag_size, pitch) if tags else lambda _: {}
    problems, results = Problems(), []
    for file in picture_files(images):
        with problems.at(Where(str(file))):
            image = read_picture(file)
            results.append({"file": str(file), "gold": chosen.detect(image), **find_tags(image)})
            if not as_json:
                print(_describe(results[-1]))
    problems.raise_any()
    if as_json:
        print_json({"results": results})
    elif tags and not (calibration or fov):
        print(f"Distances assume a {USUAL_FOV} view. Give --calibration or --fov for true ones.")


def _tag_reader(
    calibration: Path | None,
    fov: str | None,
    layout: Path | None,
    size: str | None,
    pitch: str | None,
) -> Callable[[Picture], dict[str, Any]]:
    """Read the options once, and give what turns a picture into its part of the results."""
    from matchtree.files.calibration import Calibration, read_calibration
    from matchtree.files.model import validate
    from matchtree.files.tag_layout import read_tag_layout
    from matchtree.files.units import Angle, Length
    from matchtree.vision.tags import USUAL_SIZE, TagFinder, camera_pose

    view = validate(Angle, fov or USUAL_FOV, Where("--fov"))
    tilt = validate(Angle, pitch, Where("--pitch")) if pitch else None
    lens = read_calibration(calibration) if calibration else None
    placed = read_tag_layout(layout) if layout else []
    in_layout = next((tag.size for tag in placed if tag.size), USUAL_SIZE)
    side = validate(Length, size or in_layout, Where("--tag-size"))
    problems = Problems()
    with problems.at(Where("--tags")):  # so that a bad option is refused once, not for each photo
        TagFinder(Calibration.from_fov(view, 1, 1), size=side)
    problems.raise_any()

    def read(image: Picture) -> dict[str, Any]:
        camera = lens or Calibration.from_fov(view, image.shape[1], image.shape[0])
        seen = TagFinder(camera, size=side, pitch=tilt).find(image)
        pose = camera_pose(seen, placed)
        return {
            "tags": [
                {"id": n, "distance": hypot(x, y), "ahead": x, "left": y, "facing": degrees(facing)}
                for n, x, y, facing in seen
            ],
            "camera_pose": pose and [pose.x, pose.y, degrees(pose.heading)],
        }

    return read


def _describe(result: dict[str, Any]) -> str:
    if "tags" not in result:
        return "{file}: {gold}".format(**result)
    tag = "  tag {id}: {distance:.2f} m ({ahead:.2f} ahead, {left:.2f} left)"
    lines = ["{file}: gold {gold}".format(**result)]
    lines += [tag.format(**seen) for seen in result["tags"]] or ["  no tags"]
    if result["camera_pose"]:
        lines.append("  camera at {:.2f} m, {:.2f} m, {:.0f} deg".format(*result["camera_pose"]))
    return "\n".join(lines)
