"""The robot program for a competition's controller. Importing this imports WPILib."""

from matchtree.wpilib.tree_robot import TreeRobot

__all__ = ["TreeRobot"]
