"""The BEKK(1,1) model of Engle and Kroner (1995)."""
