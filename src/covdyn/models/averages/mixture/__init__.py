"""The mixture of exponential averages: its parts, its weights and its results."""
