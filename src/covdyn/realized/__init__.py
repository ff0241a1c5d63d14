"""From ticks and bars to daily covariance matrices."""
