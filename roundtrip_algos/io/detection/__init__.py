"""Detection of a file's format. ``identify`` decides, from the other modules' evidence."""

from roundtrip_algos.moved import REDIRECTS

__getattr__ = REDIRECTS.forwarder(__name__)
