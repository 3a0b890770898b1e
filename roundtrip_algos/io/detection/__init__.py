"""Detection of a file's format. ``identify`` decides, from the other modules' evidence."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
