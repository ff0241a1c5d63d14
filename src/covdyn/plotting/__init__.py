"""The one style of every figure, and the plots of matrix series."""
