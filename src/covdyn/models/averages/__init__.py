"""Moving averages of past matrices, alone and mixed."""
