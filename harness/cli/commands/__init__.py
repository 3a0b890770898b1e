"""The subcommands. Each imports what it needs only when it runs, so that --help is quick."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
