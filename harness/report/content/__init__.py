"""What the reports of an audit say, as tables, notes and failures in no particular format.

The terminal, Markdown, HTML, CSV and LaTeX renderers all start from these values, so they agree on
every figure and sentence. Nothing here is escaped: each renderer does that for its own format.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
