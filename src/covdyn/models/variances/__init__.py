"""Models of variances alone."""
