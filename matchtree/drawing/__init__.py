"""Shapes and lettering to SVG, PNG and a page. Nothing here knows of robots."""
