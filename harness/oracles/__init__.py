"""Exact answers, from libraries that share nothing with the algorithms."""
