"""Hafner and Linton (2010): the application, its sequel, and a Monte Carlo study."""
