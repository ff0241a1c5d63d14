"""Forecast intervals and portfolio risk."""
