"""Provide ``UsageError``, the exception for a user's mistake such as a bad option or file.

The command line shows it as a message, without a traceback. The harness shares the class with the
algorithm library, so one handler serves both. The code that checks answers must be independent of
the algorithms that it checks, so this class is all that it may take from the library.
"""

from roundtrip_algos.errors import UsageError

__all__ = ["UsageError"]
