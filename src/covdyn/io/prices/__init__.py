"""Daily prices and returns."""
