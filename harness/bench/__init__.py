"""The benchmark: every figure is a ratio of two things measured in the same run."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
