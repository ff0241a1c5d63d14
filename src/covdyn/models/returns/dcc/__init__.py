"""Dynamic conditional correlations on GARCH margins."""
