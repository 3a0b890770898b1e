"""Answers made elsewhere, matched to a graph by labels."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
