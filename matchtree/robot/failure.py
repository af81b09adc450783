"""How a leaf, or a verb that it uses, gives up."""


class Failure(Exception):
    """Raise this in a leaf to make it fail. The message is the reason that people will read."""
