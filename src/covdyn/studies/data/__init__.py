"""Pinned data sets: finding them, standing in for them, and turning them into matrices."""
