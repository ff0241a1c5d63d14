"""BEKK models of daily returns, and the multiplicative model of Hafner and Linton (2010)."""
