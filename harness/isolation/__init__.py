"""Run the code under audit in separate processes, and observe what it does there.

An algorithm may hang, crash, use up the memory or modify its input, and none of that may harm the
process that checks its answers. ``sandbox`` is the checking side of that boundary, and
``sandbox_process`` is the algorithm's side. Both rest on ``child`` and ``supervisor``, which start
processes that never outlive their owner. The package also finds the source files and statements of
a user's algorithm, without running it.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
