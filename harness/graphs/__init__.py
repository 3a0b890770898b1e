"""Graphs to try: random and adversarial families, and Hypothesis strategies."""
