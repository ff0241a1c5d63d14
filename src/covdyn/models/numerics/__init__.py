"""The optimiser, the BEKK-type recursion and the matrix algebra that the models share."""
