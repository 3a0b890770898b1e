"""What an audit will try: suites of graphs, and the cases on each."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
