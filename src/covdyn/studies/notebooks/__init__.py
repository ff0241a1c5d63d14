"""Running the example notebooks."""
