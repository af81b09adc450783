"""PathPlanner's autos and commands, turned into ordinary nodes."""
