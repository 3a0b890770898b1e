"""Delimited tables with one edge a row."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
