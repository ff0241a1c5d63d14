"""Trades, quotes and intraday bars."""
