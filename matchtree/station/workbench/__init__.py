"""The station's editor: changing a team's YAML from the page, and trying each change at once."""
