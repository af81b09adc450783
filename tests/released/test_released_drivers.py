"""`hardware/` here is the stock folder of release 0.1.0, as teams have copied it. Never edit it."""

import shutil
import time
from importlib import import_module
from pathlib import Path

import pytest

COPIES = Path(__file__).with_name("hardware")


@pytest.mark.parametrize(
    ("robot", "leaf"), [("moe", "drive_by: {forward: 0.2 m}"), ("pibot", "drive_to: first_bend")]
)
def test_copies_of_the_released_drivers_still_drive_a_robot(team, monkeypatch, robot, leaf):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    shutil.copytree(COPIES, team.folder / "hardware")
    start = "-0.6,1.4,180" if robot == "moe" else None
    match = team.match(leaf, robot=robot, backend="wired", start=start)
    parts = match.backend.rig.drivers.wiring.parts
    assert not [part.kind for part in parts if type(part).__module__.startswith("matchtree.")]
    result = match.play()
    assert (result.reason, set(result.health.values())) == ("", {"GREEN"})


@pytest.mark.parametrize("name", sorted(path.stem for path in COPIES.glob("[!_]*.py")))
def test_a_stock_driver_can_be_imported_by_its_released_path(name):
    assert import_module(f"matchtree.stock.hardware.{name}").__doc__
