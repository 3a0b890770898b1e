"""The one way to run an algorithm: a ``Runner`` takes a ``Run``, and returns its result."""
