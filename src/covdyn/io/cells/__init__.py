"""Reading single cells: dates, clocks, time zones, numbers and names."""
