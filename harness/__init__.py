"""The judge: graphs to try, exact oracles, checks and reports."""
