"""What is done with a failure: shrinking, saving and replaying it, and hunting for one."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
