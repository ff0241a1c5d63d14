"""Looking at the values of a series for splits, spikes, stale runs and gaps."""
