"""Graphs to try: random and adversarial families, and Hypothesis strategies."""

from harness.deprecation import keep_old_names

keep_old_names(__name__)
