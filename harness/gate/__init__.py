"""Decide whether an audit passes, from its stored results alone.

The ``ledger`` gives an outcome to everything that the audit set out to check, and the ``verdict``
is the gravest of those outcomes. A ``comparison`` with an earlier audit, the baseline, adds the
regressions. The exit status and all reports take their answer from here, so they cannot disagree.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
