"""Measuring a robot, and saving the result in its file."""
