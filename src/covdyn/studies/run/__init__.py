"""What surrounds a run of the workflow: its jobs, stamps, settings, lock, progress and record."""
