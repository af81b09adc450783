"""Older names of two argument types."""

from matchtree.leaves import PositiveLength, PositiveSpeed

Pace, Reach = PositiveSpeed, PositiveLength
