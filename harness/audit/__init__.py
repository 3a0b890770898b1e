"""Run an audit's plan, on this machine or on a Dask cluster, and produce its results.

An audit runs graph algorithms on many test cases and checks every answer against an exact oracle. A
``Plan`` lists the cases. A ``Session`` takes the phases of the work from the ``Schedule``, and the
dispatcher hands each phase's tasks to worker processes called judges. Whatever a judge finds comes
back as an event, which is appended to a journal on disk and added to the ``History``. The results
are computed from the plan and the history, so an interrupted audit can resume from its journal.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
