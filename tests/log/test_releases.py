"""What other tools, and logs from other releases, need of us."""

import json
import shutil
from pathlib import Path

from mcap.reader import make_reader

from matchtree.log.recorder import Recorder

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
