"""Judging a spanner of a graph in which everything is near a hub, so that no region shrinks."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
