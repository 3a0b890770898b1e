"""The handling of text that all formats share: encodings, quoting, labels and numbers."""

from roundtrip_algos.moved import REDIRECTS

__getattr__ = REDIRECTS.forwarder(__name__)
