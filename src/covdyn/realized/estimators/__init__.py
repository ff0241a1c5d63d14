"""Estimators of one day's covariance matrix."""
