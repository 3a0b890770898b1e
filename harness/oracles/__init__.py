"""Exact answers, from libraries that share nothing with the algorithms."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
