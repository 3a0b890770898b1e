"""The parts of adopting a Python object as a graph."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
