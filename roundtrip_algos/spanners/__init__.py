"""Spanner methods. Each public module is one, and defines ``spanner(graph, options)``."""
