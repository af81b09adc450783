"""Devices on a competition's own controller, through WPILib and the vendors' libraries."""
