"""Auditing a change: what differs from a git ref, its older side, and the lines that ran."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
