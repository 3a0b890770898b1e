"""Graphs that can be made at any size, and the hosts that make a small graph large."""
