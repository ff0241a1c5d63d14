"""Checks and figures of the realized covariances themselves."""
