"""An audit from its options to its result. ``harness.run_audit`` and the command both come here."""
