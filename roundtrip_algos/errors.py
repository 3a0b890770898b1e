"""The base class of every error that is the caller's mistake."""


class UsageError(ValueError):
    """An option, a graph or a file cannot be used as it was given.

    The message names the cause. Any other exception is a fault of this program.
    """
