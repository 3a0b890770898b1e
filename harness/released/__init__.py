"""What stands in for the modules and classes of earlier releases.

``tables`` says what became of each old module and retired name. The ``adapters`` are the retired
classes and functions, built on their replacements. ``harness.deprecation`` imports these only when
a program asks for an old name, so an ordinary audit runs none of this package.
"""

from harness.deprecation import keep_old_names
from harness.released.tables import MOVES as MOVES

keep_old_names(__name__)
