"""Simulating a fitted model's future."""
