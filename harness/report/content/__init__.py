"""What the reports say, as tables and notes that are free of any output format."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
