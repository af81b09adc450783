"""Finding what is unplugged, backwards or swapped."""
