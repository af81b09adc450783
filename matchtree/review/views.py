"""Pages that are built on the views in `web/`: the field, the tree, health and the timeline."""

from functools import partial
from pathlib import Path

from matchtree.drawing.page import self_contained_page

WEB = Path(__file__).with_name("web")
page = partial(self_contained_page, WEB)
