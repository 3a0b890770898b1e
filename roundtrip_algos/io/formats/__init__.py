"""One module for each file format with a syntax of its own, and the parts that they share."""

from roundtrip_algos.moved import REDIRECTS

__getattr__ = REDIRECTS.forwarder(__name__)
