"""The stock workspace, importable as ``matchtree.stock.behaviours`` and ``.hardware``.

A wheel carries its folders in this package; in a checkout they are at the top level.
"""

from pathlib import Path

_HERE = Path(__file__).resolve().parent
ROOT = _HERE if (_HERE / "robots").is_dir() else _HERE.parents[1]
STARTER_ROBOT = next((ROOT / "starter/robots").glob("*.yaml")).stem  # every new workspace's
__path__ = [str(ROOT)]
