"""What other tools, and logs from other releases, need of us."""

import csv
import json
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

from mcap.reader import make_reader

from matchtree.devices.signals import NO_POSE, PoseReading, Sample
from matchtree.log.recorder import Recorder
from matchtree.log.recording import Recording

RELEASED = Path(__file__).parents[1] / "formats" / "1"


def objects_in(schema):
    if schema.get("type") == "object":
        yield schema
    for inner in [*schema.get("properties", {}).values(), *filter(None, [schema.get("items")])]:
        yield from objects_in(inner)


def test_every_object_in_a_logs_schemas_has_properties_as_old_foxglove_needs(team):
    team.play("wait: 0.1", watchers=[Recorder(team.folder / "a.mcap")])
    with (team.folder / "a.mcap").open("rb") as file:
        schemas = {schema.data for schema, _, _ in make_reader(file).iter_messages()}
    objects = [each for schema in schemas for each in objects_in(json.loads(schema))]
    assert len(objects) > len(schemas) == 2
    assert all("properties" in each for each in objects)


def test_a_difference_says_when_the_log_is_from_an_older_release(team, cli):
    shutil.copytree(RELEASED, team.folder, dirs_exist_ok=True)
    team.tree("turn_by: 90", "other")
    old = cli("replay", "short.mcap", "--routine", "other", status=1)
    assert "from an older release of matchtree (0.1.0)" in old
    team.play("drive_by: 5 cm", robot="mybot", watchers=[Recorder(team.folder / "new.mcap")])
    assert "release" not in cli("replay", "new.mcap", "--routine", "other", status=1)


def test_a_pose_sensor_and_a_driver_station_are_logged_exported_and_replayed(team, cli):
    frames = []
    witness = SimpleNamespace(begin=id, tick=frames.append, end=id)
    watchers = [Recorder(team.folder / "a.mcap"), witness]
    match = team.match("drive_by: 10 cm", robot="ftcbot", watchers=watchers)
    (sensor,) = match.project.robot.named("pose")
    read = match.backend.read

    def from_a_driver_station():
        now = read()
        if 0.8 < now.time < 0.9:
            now.samples = {**now.samples, sensor: Sample(NO_POSE, now.time)}
        said = {"mode": "autonomous", "alliance": "red", "game_data": "=B", "match_time": 30.0}
        return replace(now, enabled=0 <= now.time < 1.2, stopped=now.time > 1.3, **said)

    match.backend = SimpleNamespace(
        read=from_a_driver_station, write=match.backend.write, close=int
    )
    match.play()
    ticks = list(Recording(team.folder / "a.mcap").ticks())
    assert [tick.readings for tick in ticks] == [frame.readings for frame in frames]
    assert type(ticks[-1].readings.samples[sensor].value) is PoseReading
    assert any(any(tick.commands.outputs.values()) for tick in ticks)
    assert "Identical" in cli("replay", "a.mcap")
    cli("export", "a.mcap")
    last = list(csv.DictReader((team.folder / "a.csv").read_text().splitlines()))[-1]
    assert float(last[f"reading/{sensor}/x"]) == frames[-1].readings.samples[sensor].value.x
    assert (last["driver_station/game_data"], last["driver_station/enabled"]) == ("'=B", "0")
