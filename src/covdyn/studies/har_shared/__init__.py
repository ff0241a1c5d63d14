"""What the two HAR studies have in common."""
