"""A workspace made from a team's PathPlanner folder."""
