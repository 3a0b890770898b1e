"""Whether an audit passes: its verdict, and its comparison with a baseline."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
