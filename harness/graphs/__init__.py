"""The graphs on which an audit runs algorithms, and the judge's own type for a graph.

A family is one kind of generated graph, registered in ``families``. ``random`` has the usual random
models, and each ``*_traps`` module has small graphs built to expose one particular mistake.
``scale`` has the large ones. All draw from ``stream``, so that a seed gives the same graph on every
machine. ``strategies`` offers Hypothesis strategies for users' own tests.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
