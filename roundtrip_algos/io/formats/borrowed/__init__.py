"""Formats that another library parses."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
