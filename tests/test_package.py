import os
import re
import subprocess
import sys
import zipfile

import pytest

from matchtree import stock

GAMES = ["rover.?ruckus", "sky.?stone", "infinite.?recharge", "eurobot", "coconut", "griffin"]


def test_the_engine_names_no_game_and_no_robot():
    robots = {path.stem for path in stock.ROOT.glob("robots/*.yaml")} - {"auto"} | {"mybot"}
    named = re.compile(rf"(?<![a-z])({'|'.join([*robots, *GAMES])})(?![a-z])", re.IGNORECASE)
    files = [p for p in (stock.ROOT / "matchtree").rglob("*") if p.suffix in (".py", ".js", ".css")]
    assert len(robots) > 7
    assert [
        (path.name, name) for path in files for name in named.findall(path.read_text("utf-8"))
    ] == []


@pytest.mark.sweep
def test_the_wheel_has_one_top_level_name_and_works_outside_the_checkout(tmp_path):
    def python(*words, **more):
        command = [sys.executable, *map(str, words)]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True, **more
        ).stdout

    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, stock.ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        tops = {name.split("/")[0] for name in wheel.namelist() if ".dist-info" not in name}
        assert not [name for name in wheel.namelist() if name.endswith(".pyc")]
    assert tops == {"matchtree"}

    installed = {"env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}
    script = "import matchtree as m, matchtree.stock as s; print(m.play('moe').score, s.ROOT)"
    assert python("-c", script, **installed).strip() == f"82 {tmp_path / 'site/matchtree/stock'}"
    python("-m", "matchtree", "new", ".", **installed)
    assert "Wrote" in python("-m", "matchtree", "run", "mybot", "--report", "a.html", **installed)
