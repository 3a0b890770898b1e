"""The base class of every error that is the caller's mistake.

It lets a program, such as the command line, tell bad input from a bug: the first needs only its
message shown, and the second a traceback.
"""


class UsageError(ValueError):
    """An option, a graph or a file cannot be used as it was given.

    The message names the cause. Any other exception is a fault of this program.
    """
