"""Import paths that teams' copies of released plug-ins use, and where each leads today."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "matchtree.devices.driver": "matchtree.devices.drivers.base",
    "matchtree.devices.driver_fakes": "matchtree.devices.drivers.fakes",
    "matchtree.devices.driver_i2c": "matchtree.devices.drivers.i2c",
    "matchtree.devices.driver_ports": "matchtree.devices.drivers.ports",
    **{
        f"matchtree.stock.hardware.{folder}_{name}": f"matchtree.stock.hardware.{folder}.{name}"
        for folder, names in [
            ("gpio", ["digital", "encoder", "motors", "servo", "ultrasonic"]),
            ("rev", ["devices", "fake", "hub", "protocol"]),
        ]
        for name in names
    },
    **{
        f"matchtree.stock.behaviours.{name}": "matchtree.stock.behaviours.drive"
        for name in ("square", "straight", "turn", "vectors")
    },
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def keep_alive() -> None:
    sys.meta_path.append(_Forwarder())
