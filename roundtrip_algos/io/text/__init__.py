"""The handling of text that all formats share: encodings, quoting, labels and numbers."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
