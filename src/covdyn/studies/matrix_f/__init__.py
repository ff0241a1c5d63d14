"""The replication of Zhou, Jiang, Zhu and Li (2022)."""
