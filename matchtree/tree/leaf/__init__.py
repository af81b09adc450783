"""One leaf of a tree: its arguments, its check at load, and the node that runs it."""
