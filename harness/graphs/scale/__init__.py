"""Graphs that can be made at any size, and the hosts that make a small graph large."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
