"""The Monte Carlo runner, its draws and its seeds."""
