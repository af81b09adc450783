"""The stock device drivers, one file a chip or family."""
