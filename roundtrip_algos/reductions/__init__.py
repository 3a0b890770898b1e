"""Reductions to simpler graphs: the strong core, bounded degree, few weight scales."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
