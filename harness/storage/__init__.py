"""Save and load an audit's results and its failures, as versioned JSON files.

Saved results serve as the baseline of later audits, and a saved failure can be replayed. So the
files of every earlier release keep loading. docs/formats.md describes the formats.
"""

from harness.deprecation import keep_old_names
from harness.storage.converting import from_data, to_data
from harness.storage.files import load_failure, load_results, save_failure, save_results

__all__ = ["from_data", "load_failure", "load_results", "save_failure", "save_results", "to_data"]


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
