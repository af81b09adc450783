"""The stock subsystems that a leaf can name as the type of an argument. Public API."""

from matchtree.robot.subsystems.flywheel import Flywheel
from matchtree.robot.subsystems.hopper import Hopper
from matchtree.robot.subsystems.lift import Lift
from matchtree.robot.subsystems.revolver import Revolver
from matchtree.robot.subsystems.roller import Spinner
from matchtree.robot.subsystems.sensors import Camera
from matchtree.robot.subsystems.store import Store
from matchtree.robot.subsystems.swerve import SwerveDrive
from matchtree.robot.subsystems.turret import Turret

__all__ = [
    "Camera",
    "Flywheel",
    "Hopper",
    "Lift",
    "Revolver",
    "Spinner",
    "Store",
    "SwerveDrive",
    "Turret",
]
