"""Choose which version of the code an audit runs, and prepare both versions of a git change.

``roundtrip audit --against REF`` runs the same cases on the working tree and on its merge base with
REF, and compares the results. That is sound only if each side imports its own files, and not an
installed copy or the other side's. This package reads the older files from git, builds both
versions, and sets up the import paths. ``harness.audit`` then runs and compares them.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
