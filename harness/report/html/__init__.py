"""report.html: the page, its plots and its drawings."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
