"""Running a plan, on this machine or on Dask, into records."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
