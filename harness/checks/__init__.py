"""The claims, and the checks of a cycle, a spanner and a cover against the oracle."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
