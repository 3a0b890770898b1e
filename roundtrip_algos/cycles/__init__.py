"""Girth methods. Each public module is one, and defines ``girth(graph, options)``."""
