"""Child processes and their limits, and calling an algorithm inside one."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
