"""The realized covariances themselves: checks of the data, and the estimators side by side."""
