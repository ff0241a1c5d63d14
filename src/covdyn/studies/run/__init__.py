"""What surrounds a run of the workflow: its settings, lock, progress and record."""
