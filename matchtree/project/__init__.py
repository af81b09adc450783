"""A robot's files, loaded and checked, and the backends that they describe."""
