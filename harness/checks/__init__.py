"""The claims, and the checks of a cycle, a spanner and a cover against the oracle."""
