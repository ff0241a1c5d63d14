"""Multivariate HAR models: Hong, Lee and Hwang (2020), and Hong and Hwang (2022)."""
