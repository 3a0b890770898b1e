"""The stored formats, results and saved failures: see docs/formats.md."""

from harness.deprecation import keep_old_names
from harness.storage.converting import from_data, to_data
from harness.storage.files import load_failure, load_results, save_failure, save_results

__all__ = ["from_data", "load_failure", "load_results", "save_failure", "save_results", "to_data"]


keep_old_names(__name__)
