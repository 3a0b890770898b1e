"""The one class of users' mistakes. It is all that the judge takes from the library."""

from roundtrip_algos.errors import UsageError

__all__ = ["UsageError"]
