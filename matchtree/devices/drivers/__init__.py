"""What device drivers, and the fakes behind them, are built from."""
