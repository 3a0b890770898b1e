"""Reductions to simpler graphs: the strong core, bounded degree, few weight scales."""
