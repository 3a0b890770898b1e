"""An audit from its options to its result. ``harness.run_audit`` and the command both come here."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
