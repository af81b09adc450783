"""What a marker is: something in a robot's own hardware that tells it from its siblings."""

from __future__ import annotations

from typing import Any, ClassVar

from matchtree.devices.drivers.ports import Ports


class Marker:
    """A subclass in `hardware/` is found by the catalogue, and is named by its `kind`."""

    family: ClassVar[str] = "marker"
    kind: ClassVar[str]
    Value: ClassVar[Any] = str  # the type of what stands under its name in the file

    def __init__(self, value: Any) -> None:
        self.value = value

    def __str__(self) -> str:
        return f"{self.kind} {self.value}"

    def is_present(self, ports: Ports) -> bool:
        """False on a computer that cannot have it. It raises if it cannot tell."""
        raise NotImplementedError
