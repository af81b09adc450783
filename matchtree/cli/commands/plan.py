"""`matchtree plan`: find the shortest path across a map."""

from __future__ import annotations

from enum import StrEnum
from math import degrees, pi
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from matchtree.cli.output import CHECK_FAILED, AsJson, print_json
from matchtree.files.problems import Problems, Where, refuse

if TYPE_CHECKING:
    from matchtree.files.dimensions import Dimension
    from matchtree.files.field import Field
    from matchtree.geometry import Point
    from matchtree.navigation.grid import Grid
    from matchtree.navigation.maps.chart import Answer


class Algorithm(StrEnum):
    JPS = "jps"
    ASTAR = "astar"
    DIJKSTRA = "dijkstra"


def command(
    name: Annotated[
        str,
        typer.Argument(metavar="MAP", help="A map, a ROS map, a navgrid.json or a .map."),
    ],
    origin: Annotated[
        str | None, typer.Option("--from", help="X,Y such as 1.2,-40in, or a place.")
    ] = None,
    goal: Annotated[str | None, typer.Option("--to", help="X,Y or a place.")] = None,
    radius: Annotated[str, typer.Option(help="The robot's; obstacles grow by this.")] = "0",
    algorithm: Annotated[Algorithm, typer.Option(case_sensitive=False)] = Algorithm.JPS,
    resolution: Annotated[str | None, typer.Option(help="A cell's side, if not the map's.")] = None,
    heading: Annotated[
        str | None, typer.Option(help="Faced during the moves. By default, what strafes least.")
    ] = None,
    start: Annotated[str, typer.Option(help="The start whose places are meant.")] = "",
    scenarios: Annotated[Path | None, typer.Option(help="Answer a Moving AI .scen file.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Draw it, as .png or .svg.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the shortest path across a map, as turning points and as moves."""
    from matchtree.cli.measures import sizes
    from matchtree.files.dimensions import LENGTH, PLAIN
    from matchtree.navigation.grid import Grid
    from matchtree.navigation.maps.chart import FieldChart, GridChart, is_in_cells, open_map
    from matchtree.navigation.planner import NoRoute

    in_cells, problems = is_in_cells(name), Problems()
    unit, dimension = ("cells", PLAIN) if in_cells else ("m", LENGTH)
    [reach] = sizes("--radius", radius, "one length", dimension, or_zero=True)
    side = sizes("--resolution", resolution, "one length")[0] if resolution else None
    facing = None if heading is None else _facing(heading)
    with problems.at(Where("--start" if start else name)):
        found = open_map(name, start)
    problems.raise_any()
    if isinstance(found, Grid) and (side or start):
        raise refuse(Where("--resolution" if side else "--start"), "needs a matchtree map")
    if scenarios:
        if not (isinstance(found, Grid) and in_cells) or origin or goal or output:
            raise refuse(Where("--scenarios"), "needs a .map file, and no --from, --to or -o")
        _run_scenarios(found, scenarios, reach, algorithm, as_json)
        return
    if origin is None or goal is None:
        raise refuse(Where("--to" if origin else "--from"), "is missing", "Give X,Y or a place.")
    ends = _point("--from", origin, found, dimension), _point("--to", goal, found, dimension)
    with problems.at(Where("--resolution" if side else name)):
        chart = (
            GridChart(found, reach) if isinstance(found, Grid) else FieldChart(found, reach, side)
        )
    problems.raise_any()
    answer = None
    try:
        answer = chart.answer(*ends, algorithm)
        result = _result(answer, facing, in_cells)
        summary = f"{result['length']:.3f} {unit} with a radius of {reach:.3g} {unit}"
    except NoRoute as error:
        result = {"length": None, "points": [], "moves": [], "reason": str(error)}
        summary = f"No path: {error}"
    if output:
        from matchtree.review.plan_picture import PlanPicture

        picture = PlanPicture(summary, chart.ground, chart.grid, y_down=in_cells)
        picture.add_query(*ends, answer)
        picture.save(output)
    if as_json:
        print_json({**result, "unit": unit})
    else:
        print(summary, *(_table(result, unit) if answer else ()), sep="\n")
    if answer is None:
        raise typer.Exit(CHECK_FAILED)


def _facing(text: str) -> float:
    from matchtree.cli.measures import measures
    from matchtree.files.dimensions import ANGLE

    [angle] = measures("--heading", text, "one angle", ANGLE)
    if round(angle / (pi / 4), 3) % 1:
        raise refuse(Where("--heading"), "must be a multiple of 45 deg, as the moves are")
    return angle


def _point(option: str, text: str, found: Field | Grid, dimension: Dimension) -> Point:
    from matchtree.cli.measures import measures
    from matchtree.files.field import Field

    if isinstance(found, Field) and "," not in text:
        if text == "start" and text not in found.place_names:
            return found.start_pose.point
        problems = Problems()
        with problems.at(Where(option)):
            return found.place(text).point
        problems.raise_any()
    x, y = measures(option, text, "X,Y", dimension)
    return x, y


def _result(answer: Answer, facing: float | None, in_cells: bool) -> dict[str, Any]:
    from matchtree.navigation.moves import length

    def listed(points: list[Point]) -> list[list[float]]:
        return [[round(value, None if in_cells else 6) for value in point] for point in points]

    heading, moves = answer.moves(facing, y_down=in_cells)
    return {
        "length": length(answer.points),
        "points": listed(answer.points),
        "heading": round(degrees(heading)),
        "moves": [{"direction": move.name, "distance": round(move.distance, 6)} for move in moves],
        **({"route": listed(answer.route)} if answer.route else {}),
    }


def _table(result: dict[str, Any], unit: str) -> list[str]:
    places = [f"({round(x, 3):g}, {round(y, 3):g})" for x, y in result["points"]]
    return [
        f"From {places[0]}, facing {result['heading']} deg:",
        *(
            f"  {move['direction']:<14} {move['distance']:8.3f} {unit}  to {place}"
            for move, place in zip(result["moves"], places[1:], strict=True)
        ),
    ]


def _run_scenarios(grid: Grid, file: Path, radius: float, algorithm: str, as_json: bool) -> None:
    from matchtree.navigation.maps.chart import try_scenarios
    from matchtree.navigation.maps.moving_ai import read_scenarios

    trial = try_scenarios(grid, radius, read_scenarios(file, grid), algorithm)
    if as_json:
        print_json(trial._asdict())
        return
    print(f"{trial.as_published} of {len(trial.lengths)} lengths are as the file gives them.")
    print(f"Prepared in {trial.prepare_s:.3f} s, and searched in {trial.search_s:.3f} s.")
