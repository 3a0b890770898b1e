"""One module for each file format with a syntax of its own, and the parts that they share."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
