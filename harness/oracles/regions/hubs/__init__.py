"""Judging a spanner of a graph in which everything is near a hub, so that no region shrinks."""
