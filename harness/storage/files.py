"""Read and write the two kinds of JSON file that an audit leaves: results and saved failures.

Results are committed as baselines, so they are written atomically, reproducibly, and with one
record a line for ``grep`` and ``diff``. A file that is read may be damaged, of the other kind, or
from a newer release. Each such problem is raised as a ``UsageError`` of one line that names the
file, so that the user sees no traceback.
"""

from __future__ import annotations

import errno
import gzip
import io
import json
import os
import zlib
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from harness.errors import UsageError
from harness.records import FAILURE_VERSION, RESULTS_VERSION, Failure, Results, SavedGraph
from harness.storage.converting import from_data, to_data
from roundtrip_algos.io.atomic import replacing

T = TypeVar("T")
AnyPath = str | os.PathLike[str]

RESULTS_NAME = "results.json"
_GZIP_MAGIC = b"\x1f\x8b"
# Each format is recognised by a field that the other lacks.
_FORMATS = {"records": "a results file", "finding": "a saved failure"}
_ONE_ITEM_A_LINE = ("records", "failures", "owed")


def save_results(results: Results, path: AnyPath) -> None:
    """Write ``results`` to a file, compressed if its name ends in ``.gz``, or into a folder."""
    _save(results, _results_file(path))


def load_results(path: AnyPath) -> Results:
    """Read a results file, or the results.json of a report's folder."""
    return _load(Results, _results_file(path), "records", RESULTS_VERSION)


def save_failure(failure: Failure, path: AnyPath) -> None:
    """Write ``failure`` in the form that ``roundtrip replay`` reads."""
    _save(failure, Path(path))


def load_failure(path: AnyPath) -> Failure:
    """Read a saved failure, and check that it can be run."""
    failure = _load(Failure, Path(path), "finding", FAILURE_VERSION)
    if problem := _graph_problem(failure.graph) or _replay_problem(failure):
        raise UsageError(f"{_printable_path(Path(path))} is damaged: {problem}")
    return failure


def _results_file(path: AnyPath) -> Path:
    return Path(path, RESULTS_NAME) if Path(path).is_dir() else Path(path)


def _save(value: Results | Failure, path: Path) -> None:
    content = _format_json(to_data(value)).encode("ascii")
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as stream:
        stream.write(_compress(content) if path.suffix == ".gz" else content)


def _compress(content: bytes) -> bytes:
    # Unlike gzip.compress, this names neither a time nor an operating system in the header.
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", mtime=0) as stream:
        stream.write(content)
    return packed.getvalue()


def _format_json(data: dict[str, Any]) -> str:
    """Format JSON for grep and diff: the version first, and long lists last, an item a line."""
    encode = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode
    members = []
    for key in sorted(data, key=lambda key: (key != "version", key in _ONE_ITEM_A_LINE)):
        if key in _ONE_ITEM_A_LINE and data[key]:
            members.append(f'"{key}": [\n' + ",\n".join(map(encode, data[key])) + "\n]")
        else:
            members.append(f'"{key}": {encode(data[key])}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def _load(cls: type[T], path: Path, marker: str, newest: int) -> T:
    """Read a file of the format that has the field ``marker``, up to the version ``newest``."""
    name = _printable_path(path)
    wanted = _FORMATS[marker]
    data = _read_json(path)
    if not isinstance(data, dict) or type(data.get("version")) is not int or data["version"] < 1:
        raise UsageError(f"{name} is not {wanted}: it has no format version")
    for other, description in _FORMATS.items():
        if other in data and marker not in data:
            raise UsageError(f"{name} is {description}, not {wanted}")
    if data["version"] > newest:
        raise UsageError(
            f"{name} has format version {data['version']}, newer than the version {newest} "
            "that this release reads: upgrade roundtrip-harness"
        )
    if marker not in data:
        raise UsageError(f"{name} is not {wanted}: it has no field {marker!r}")
    try:
        return from_data(cls, data)
    except ValueError as error:
        raise UsageError(f"{name} is damaged: {error}") from None


def _read_json(path: Path) -> Any:
    """Parse a file of strict JSON, which is decompressed first if it starts like gzip data."""
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "Is a folder, not a file", os.fspath(path))
    content = path.read_bytes()
    try:
        if content.startswith(_GZIP_MAGIC):
            content = gzip.decompress(content)
        return json.loads(content, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        problem = f"line {error.lineno}, column {error.colno}: {error.msg}"
    except UnicodeDecodeError:
        problem = "it is not UTF-8 text"
    except RecursionError:
        problem = "it is nested too deeply"
    except (ValueError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        problem = str(error)
    raise UsageError(f"{_printable_path(path)} is damaged or not JSON: {problem}")


def _refuse_constant(name: str) -> NoReturn:
    """Refuse NaN and Infinity, which Python's parser accepts although JSON has neither."""
    raise UsageError(f"{name} is not a JSON value")


def _replay_problem(failure: Failure) -> str | None:
    if failure.runs < 1:
        return f"runs is {failure.runs}"
    if failure.candidate and not 1 <= failure.candidate.stretch < float("inf"):
        return f"the candidate's stretch is {failure.candidate.stretch}"
    return None


def _graph_problem(graph: SavedGraph) -> str | None:
    if graph.n < 0:
        return f"graph.n is {graph.n}"
    if graph.labels is not None and len(graph.labels) != graph.n:
        return f"the graph has {graph.n} vertices and {len(graph.labels)} labels"
    for edge, (source, target, weight) in enumerate(graph.edges):
        if not (0 <= source < graph.n and 0 <= target < graph.n):
            return f"edge {edge} joins {source} to {target} in a graph of {graph.n} vertices"
        if weight < 0:
            return f"edge {edge} has the negative weight {weight}"
    return None


def _printable_path(path: Path) -> str:
    return str(path) if str(path).isprintable() else repr(str(path))
