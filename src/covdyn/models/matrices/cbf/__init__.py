"""Matrix-F and Wishart models of realized covariance (Zhou, Jiang, Zhu and Li 2022)."""
