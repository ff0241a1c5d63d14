"""From raw ticks to each day's clean prices."""
