"""Rolling forecasts, losses and comparison tests."""
