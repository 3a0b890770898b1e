"""A .pyc of the same source is accepted, whoever built it. One of older source is never cached."""

import importlib.util
import marshal
import os
import py_compile
from pathlib import Path

import pytest

from roundtrip_algos.jit import fingerprint
from roundtrip_algos.jit.bytecode import code_digest, imported_code
from tests.algos.jit.processes import output, read_only
from tests.wrong.run import edited_copy

SOURCE = '''"""A module."""
def f(a, b):
    assert a and b
    return (a - b) >> 2 if a in {"x", "y", "z"} else b
'''
HEADER = 16


def compiled(folder, optimize=-1):
    path = folder / "module.py"
    path.write_text(SOURCE)
    pyc = Path(importlib.util.cache_from_source(path))
    mode = py_compile.PycInvalidationMode.TIMESTAMP
    py_compile.compile(path, pyc, optimize=optimize, invalidation_mode=mode)
    return path, pyc


def edit_behind_the_pyc(path, old, new):
    before = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def digest(path):
    return code_digest(imported_code("module", path, path.read_bytes()))


def test_other_line_tables_change_nothing(folder, caplog):
    path, pyc = compiled(folder)
    expected, stored = digest(path), pyc.read_bytes()
    other = compile("\n\n" + SOURCE.replace(" - ", "  -  "), "elsewhere.py", "exec")
    pyc.write_bytes(stored[:HEADER] + marshal.dumps(other))
    assert digest(path) == expected
    assert caplog.text == ""


@pytest.mark.parametrize("level", [1, 2])
def test_an_optimized_pyc_is_accepted_under_a_key_of_its_own(folder, level, caplog):
    assert digest(compiled(folder, level)[0]) != digest(compiled(folder, 0)[0])
    assert caplog.text == ""


def test_a_package_compiled_without_columns_has_the_same_key(tmp_path):
    script = "from roundtrip_algos.jit.fingerprint import *; print(dependency_digest(%r))"
    module = "roundtrip_algos.covers.klogk"
    env = edited_copy(tmp_path, "search/heap.py", ">> 2", ">> 2") | {"PYTHONDONTWRITEBYTECODE": ""}
    written = output(script % module, env=env | {"PYTHONNODEBUGRANGES": "1"})
    assert list(tmp_path.rglob("klogk.*.pyc"))
    assert written == output(script % module, env=env)
    assert written.strip() == fingerprint.dependency_digest(module)


@pytest.mark.parametrize(
    ("old", "new"), [(">> 2", ">> 1"), ("a - b", "a + b"), ("a - b", "b - a"), ("a in {", "a is {")]
)
def test_an_edit_behind_a_pyc_is_refused_once(folder, old, new):
    path, _ = compiled(folder)
    before = digest(path)
    edit_behind_the_pyc(path, old, new)
    with pytest.raises(ImportError, match=r"edited behind its \.pyc, which is now removed"):
        digest(path)
    assert digest(path) != before


def test_a_read_only_install_is_told_what_to_do(folder):
    path, _ = compiled(folder)
    edit_behind_the_pyc(path, ">> 2", ">> 1")
    with read_only(folder), pytest.raises(ImportError, match="PYTHONPYCACHEPREFIX"):
        digest(path)


def test_other_jumps_between_the_same_words_run_under_their_own_key(folder, caplog):
    """Another patch release's compiler cannot be told from such an edit."""
    path, _ = compiled(folder)
    before = digest(path)
    edit_behind_the_pyc(path, "a and b", "a or  b")
    with read_only(folder):
        assert digest(path) == before
    assert "may be newer than its .pyc" in caplog.text
    assert digest(path) == before  # this time it is removed
    assert digest(path) != before


def test_compiling_refuses_an_edit_behind_a_pyc(tmp_path):
    env = edited_copy(tmp_path, "search/heap.py", ">> 2", ">> 2")
    heap = tmp_path / "roundtrip_algos/search/heap.py"
    py_compile.compile(heap, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    edit_behind_the_pyc(heap, ">> 2", ">> 1")
    with pytest.raises(AssertionError, match=r"edited behind its \.pyc"):
        output("import numba, roundtrip_algos as rt; rt.girth([(0, 1), (1, 0)])", env=env)


def test_a_function_that_is_not_the_one_in_its_file_is_noticed():
    """As when another process removes a stale .pyc just after this one has read it."""
    function = fingerprint.source_file
    assert fingerprint.matches_its_file(function)
    stale = type(function)(digest.__code__, function.__globals__)
    assert not fingerprint.matches_its_file(stale)
