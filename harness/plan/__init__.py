"""Decide what an audit will try, before any algorithm runs.

An audit checks algorithms on three kinds of input: fixed graphs that are built to expose known
mistakes, ladders of ever larger graphs, and a random search among small graphs. The modules here
describe that work as tasks and cases, and ``harness.api.planner`` assembles them. A plan follows
from the options and the seed alone, so an audit can be repeated, resumed, and compared with an
earlier one case by case.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
