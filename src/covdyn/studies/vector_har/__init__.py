"""Hong, Lee and Hwang (2020): least squares in the multivariate HAR model."""
