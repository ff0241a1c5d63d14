"""The multiplicative model of Hafner and Linton (2010)."""
