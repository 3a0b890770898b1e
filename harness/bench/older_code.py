"""Export an earlier commit of this project, so that ``bench --against`` can time it in one run."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import roundtrip_algos
from harness.change import repository
from roundtrip_algos import errors


@contextmanager
def tree_at(ref: str) -> Iterator[Path]:
    """Yield a copy of the project as it was where this checkout branched from ``ref``."""
    root = repository.root_of(Path(roundtrip_algos.__file__).parent)
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder, "old")
        repository.export(root, repository.merge_base(root, ref), tree)
        yield tree


@contextmanager
def library_at(ref: str) -> Iterator[str]:
    """Yield a folder from which to import that commit's library, beside today's harness."""
    with tree_at(ref) as tree:
        library = (tree / "roundtrip_algos").rename(tree.with_name("roundtrip_algos"))
        # Today's harness imports this module, which older commits lack.
        if not (library / "errors.py").exists():
            shutil.copy(errors.__file__, library)
        yield str(library.parent)
