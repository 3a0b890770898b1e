"""The benchmark behind ``roundtrip bench``, which measures time and peak memory.

Times differ between machines, so a speed is given as the ratio of two things measured in the same
run. ``sections`` lists what is compared. ``probe`` takes each measurement in a fresh process, and
``rows`` formats the results beside their targets.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
