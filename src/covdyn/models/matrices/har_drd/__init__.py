"""HAR regressions of the log variances and of the correlations of realized matrices."""
