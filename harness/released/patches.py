"""Give today's classes and functions the members and keywords that they had as released."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

from harness.released.tables import (
    CLICK_NAMES,
    DROPPED_FIELDS,
    KEYWORDS,
    MEMBERS,
    DroppedField,
    Old,
)
from harness.released.warning import full_path, value_of, warn

_WORDS = "harness.checks.assumptions.Assumptions.words"


def patch(module: ModuleType, path: str) -> None:
    """Apply the tables to a module that has just been imported."""
    for owner, members in MEMBERS.get(path, {}).items():
        for name, old in members.items():
            setattr(getattr(module, owner), name, _OldMember(module, owner, name, old))
    for function, renames in KEYWORDS.get(path, {}).items():
        _accept_keywords(module, function, renames)
    if field := DROPPED_FIELDS.get(path):
        _accept_field(module, field)
    if special := _SPECIAL.get(path):
        special(module)


class _OldMember:
    """A descriptor that warns, and then stands for an adapter or for a renamed attribute."""

    def __init__(self, module: ModuleType, owner: str, name: str, old: Old) -> None:
        self._path, self._name, self._old = f"{module.__name__}.{owner}.{name}", name, old
        self._new_name = old.replacement.rpartition(".")[2]

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        warn(self._path, full_path(self._old.replacement))
        if self._name in getattr(instance, "__dict__", ()):
            return vars(instance)[self._name]
        if self._old.adapter:
            return value_of(self._name, self._old).__get__(instance, owner)
        if instance is None:
            return getattr(owner, self._new_name, self)
        return getattr(instance, self._new_name)

    def __set__(self, instance: Any, value: Any) -> None:
        warn(self._path, full_path(self._old.replacement))
        if not self._old.adapter:
            setattr(instance, self._new_name, value)
        elif isinstance(adapter := value_of(self._name, self._old), property):
            adapter.__set__(instance, value)
        else:
            vars(instance)[self._name] = value


def _accept_keywords(module: ModuleType, path: str, renames: Mapping[str, str]) -> None:
    """Wrap a function so that it takes its old keywords. The wrapper pickles by the same name.

    An old keyword overrides its new name, since ``dataclasses.replace`` passes both.
    """
    *owners, name = path.split(".")
    owner = functools.reduce(getattr, owners, module)
    found, shown = vars(owner)[name], f"{module.__name__}.{path.removesuffix('.__init__')}"
    function = getattr(found, "__func__", found)

    @functools.wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        if keywords:
            for old in renames.keys() & keywords.keys():
                warn(f"{shown}({old}=)", f"{shown}({renames[old]}=)")
                keywords[renames[old]] = keywords.pop(old)
        return function(*arguments, **keywords)

    setattr(owner, name, wrapper if found is function else type(found)(wrapper))


def _accept_field(module: ModuleType, field: DroppedField) -> None:
    """Let a dataclass take a dropped field. No number belongs at its position any more."""
    owner, name, at = getattr(module, field.owner), field.name, field.position
    init = owner.__init__

    def warn_of_it() -> None:
        warn(f"{module.__name__}.{field.owner}.{name}", full_path(field.replacement))

    @functools.wraps(init)
    def wrapper(self: Any, *arguments: Any, **keywords: Any) -> None:
        if len(arguments) > at and type(arguments[at]) in (int, float):
            keywords[name], arguments = arguments[at], arguments[:at] + arguments[at + 1 :]
        if name in keywords:
            warn_of_it()
            vars(self)[name] = keywords.pop(name)
        init(self, *arguments, **keywords)

    def read(self: Any) -> float:
        warn_of_it()
        return vars(self).get(name, 0)

    owner.__init__ = wrapper
    setattr(owner, name, property(read))


def _act_as_a_tuple(module: ModuleType) -> None:
    """Let ``Assumptions`` serve as the tuple of words that algorithms and tasks once held."""
    owner, equals = module.Assumptions, module.Assumptions.__eq__

    def on_words(operation: Callable[..., Any]) -> Callable[..., Any]:
        def method(self: Any, *arguments: Any) -> Any:
            warn("Assumptions as a tuple", _WORDS)
            return operation(self.words, *arguments)

        return method

    equals_tuple = on_words(tuple.__eq__)
    owner.__eq__ = lambda one, other: (equals_tuple if type(other) is tuple else equals)(one, other)
    owner.__add__ = on_words(lambda words, other: words + tuple(other))
    owner.__radd__ = on_words(lambda words, other: other + words)
    for name in ("__getitem__", "count", "index"):
        setattr(owner, name, on_words(getattr(tuple, name)))
    # The length gives no warning, since Python asks for it whenever the words are unpacked.
    owner.__len__ = lambda self: len(self.words)


def _store_words(module: ModuleType) -> None:
    """Let the stored records take an algorithm's or a task's assumptions, as they once could."""

    def storing_words(init: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(init)
        def wrapper(self: Any, *arguments: Any, **keywords: Any) -> None:
            init(self, *arguments, **keywords)
            if hasattr(self.assumptions, "words"):
                warn("Assumptions as a tuple", _WORDS)
                vars(self)["assumptions"] = self.assumptions.words

        return wrapper

    for owner in (module.Failure, module.AlgorithmInfo):
        owner.__init__ = storing_words(owner.__init__)


def _assign_counters(module: ModuleType) -> None:
    """Let ``Judge.assign`` take a counter of the faults' costs in place of a budget."""
    assign = module.Judge.assign

    @functools.wraps(assign)
    def wrapper(self: Any, task: Any, spent: Any) -> None:
        if isinstance(spent, Mapping):
            warn("a Counter as spent", "harness.runner.budgets.FaultBudget")
            spent = module.FaultBudget(spent)
        assign(self, task, spent)

    module.Judge.assign = wrapper


class _Params(dict[str, Any]):
    """The audit command's parsed options, which can also be read by their old names."""

    def __missing__(self, name: str) -> Any:
        if name not in CLICK_NAMES:
            raise KeyError(name)
        warn(f"the parameter {name!r}", repr(CLICK_NAMES[name]))
        return self[CLICK_NAMES[name]]


def _read_old_params(module: ModuleType) -> None:
    make_context = module.audit.make_context

    @functools.wraps(make_context)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        context = make_context(*arguments, **keywords)
        context.params = _Params(context.params)
        return context

    module.audit.make_context = wrapper


_SPECIAL = {
    "audit.judge": _assign_counters,
    "checks.assumptions": _act_as_a_tuple,
    "cli.commands.audit_command": _read_old_params,
    "records": _store_words,
}
#: The modules that :func:`patch` changes.
PATCHED = {*MEMBERS, *KEYWORDS, *DROPPED_FIELDS, *_SPECIAL}
