"""Settings from [tool.roundtrip] in pyproject.toml. Its keys are the options of `audit`."""

from __future__ import annotations

import difflib
import os
import shlex
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from harness.api.options import OPTIONS, RIVALS, CandidateOptions, options_of
from harness.cli.options import Given
from harness.cli.output import say
from harness.errors import UsageError
from harness.records import names_a_module, split_function

_SOURCES = ("candidate", "candidate_cmd")
_NOT_SETTINGS = {"config", "no_config", "help"}


def with_settings(given: Given, keys_of: click.Command) -> Given:
    """Fill in the options that were not typed from the file's settings.

    The file's list of candidates becomes ``candidates``, each as the options that describe it.
    """
    path = None if given["no_config"] else given["config"] or _nearest_pyproject()
    table = _read(path, required=bool(given["config"])) if path else None
    if path is None or table is None:
        return given
    say(f"Read the settings in {path}.")
    typed = typed_options()
    has_source = bool(typed.intersection(_SOURCES))
    # Of two options that exclude each other, the typed one wins as well.
    typed.update(*(rivals for rivals in RIVALS if typed.intersection(rivals)))
    options = {_key_of(p): p for p in keys_of.params if p.name not in _NOT_SETTINGS}
    listed = _listed(table.pop("candidates", []), path)
    settings = _converted(table, options, path)
    of_a_candidate = options_of(CandidateOptions)
    own = {key: option for key, option in options.items() if option.name in of_a_candidate}
    candidates = [_converted(one, own, path) for one in listed]
    if has_source:
        candidates, typed = [], typed | {"name"}
    elif candidates and "name" in typed:
        candidates = [one for one in candidates if one.get("name") == given["name"]]
        if not candidates:
            raise click.UsageError(f"{path} has no candidate called {given['name']}")

    def untyped(values: Given) -> Given:
        return {name: value for name, value in values.items() if name not in typed}

    return given | untyped(settings) | {"candidates": list(map(untyped, candidates))}


def typed_options() -> set[str]:
    context = click.get_current_context()
    given = (name for name, value in context.params.items() if value != ())
    return {n for n in given if context.get_parameter_source(n) is not ParameterSource.DEFAULT}


def _nearest_pyproject() -> Path | None:
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "pyproject.toml").is_file():
            return Path(os.path.relpath(folder / "pyproject.toml"))
        if (folder / ".git").exists():
            break
    return None


def _read(path: Path, required: bool) -> dict[str, Any] | None:
    content = path.read_bytes()
    if b"roundtrip" not in content and not required:  # then its faults are none of our business
        return None
    try:
        tools = tomllib.loads(content.decode("utf-8-sig")).get("tool")
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise UsageError(f"{path} is not TOML: {error}") from None
    table = tools.get("roundtrip") if isinstance(tools, dict) else None
    if not isinstance(table, dict) and (required or table is not None):
        raise UsageError(f"{path} has no table [tool.roundtrip]")
    return table


def _listed(candidates: Any, path: Path) -> list[dict[str, Any]]:
    """Return the candidates' tables, which come as a list or under their names."""
    if isinstance(candidates, dict) and all(isinstance(one, dict) for one in candidates.values()):
        candidates = [{"name": name} | one for name, one in candidates.items()]
    if not isinstance(candidates, list) or not all(isinstance(one, dict) for one in candidates):
        raise UsageError(f"{path}: give each candidate a table, [tool.roundtrip.candidates.NAME]")
    return candidates


def _key_of(option: click.Parameter) -> str:
    return max(option.opts, key=len).removeprefix("--")


def _converted(table: dict[str, Any], options: Mapping[str, click.Parameter], path: Path) -> Given:
    values: Given = {}
    for key, value in table.items():
        option = options.get(key.replace("_", "-"))
        if option is None or option.name is None:
            near = difflib.get_close_matches(key, options, 1)
            hint = f"did you mean {near[0]}?" if near else f"choose from {', '.join(options)}"
            raise UsageError(f"{path}: unknown setting {key!r}; {hint}")
        many = option.multiple or option.nargs == -1
        items = value if many and isinstance(value, list) else [value]
        try:
            converted = [_one(item, option, path.parent) for item in items]
        except (click.BadParameter, ValueError) as error:
            raise UsageError(f"{path}: {key}: {getattr(error, 'message', error)}") from None
        values[option.name] = tuple(converted) if many else converted[0]
    return values


def _one(value: Any, option: click.Parameter, folder: Path) -> Any:
    """Check a value as if it had been typed. Paths are relative to the file."""
    is_flag = getattr(option, "is_flag", False)
    if isinstance(value, bool) != is_flag or isinstance(value, list | dict):
        raise UsageError(f"expected {'true or false' if is_flag else 'one value'}, not {value!r}")
    text = str(value)
    declared = OPTIONS.get(option.name or "")
    is_path = option.name == "files" or (declared and (declared.is_path or declared.takes is Path))
    place = split_function(text)[0]
    if folder != Path() and is_path and (not names_a_module(place) or (folder / place).is_file()):
        text = str(folder / text)
    elif folder != Path() and option.name == "build":
        text = f"cd {shlex.quote(str(folder))} && {text}"
    elif folder != Path() and option.name == "candidate_cmd":
        words = shlex.split(text)
        for i, word in enumerate(words):
            if (i or "/" in word) and (folder / word).is_file():
                words[i] = str(folder / word)
        text = shlex.join(words)
    return option.type.convert(text, option, None)
