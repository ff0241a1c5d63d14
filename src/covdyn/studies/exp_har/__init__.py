"""Hong and Hwang (2022): the exponentially weighted HAR model and its CUSUM tests."""
