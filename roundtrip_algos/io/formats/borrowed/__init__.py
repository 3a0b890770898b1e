"""Formats that another library parses."""

from roundtrip_algos.moved import REDIRECTS

__getattr__ = REDIRECTS.forwarder(__name__)
