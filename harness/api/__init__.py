"""Turn the options of an audit into a plan, run that plan, and return the result.

An audit runs graph algorithms on many graphs, and checks every answer against their claims. Both
``harness.run_audit`` and the command ``roundtrip audit`` call this package, so they behave alike.
``options`` declares what can be asked for, and ``steps`` is the place to start reading.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
