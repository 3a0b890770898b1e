"""Execute algorithms in sandboxes, within limits on time and memory.

A *run* is one execution of one algorithm on one graph. Every part of the harness that needs one
describes it as a ``Run`` and hands it to a ``Runner``. So all runs are isolated, limited and judged
in the same way, whether they test, shrink a failure or replay one.
"""
