"""Series of covariance matrices."""
