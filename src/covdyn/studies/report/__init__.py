"""The replication report: Markdown templates filled from the results, then set as PDF and HTML."""
