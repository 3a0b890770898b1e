"""Backward compatibility: keep the modules, classes and functions of earlier releases importable.

Programs written against an earlier release must keep working, though much of the harness has been
renamed or redesigned since. ``tables`` says what became of each old module and name. Where no
current code has the old interface, one of the ``adapters`` provides it on top of the replacement.
``harness.deprecation`` imports this package only when a program asks for an old name, and then
issues a ``DeprecationWarning``. So an ordinary audit runs none of it.
"""

from harness.deprecation import keep_old_names
from harness.released.tables import MOVES as MOVES

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
