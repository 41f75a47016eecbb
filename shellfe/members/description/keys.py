"""The catalogue of a model's keys, and the setting of values by their dotted names."""

from __future__ import annotations

import functools
import re
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from shellfe.errors import InputError, Problem
from shellfe.members.description.spec import Spec, key_spelling
from shellfe.members.description.tables import REPEATED, Tables
from shellfe.members.description.units import Dimension, quoted
from shellfe.members.description.values import Reader, nearest

_INDEX = re.compile(r"\s*(?:\[\s*(\d{1,6})\s*\]|\.(\d{1,6})(?=\.|$))")
_ENTRY = re.compile(r"(?i)\s*(random|optimi[sz]e\.vary)\.(.+?)(?:\.(distribution|mean|cov|sd))?\s*")


@dataclass(frozen=True)
class Key:
    """A key of the model. ``reader`` is ``None`` for a table."""

    name: str
    description: str
    default: Any
    required: bool
    reader: Reader | None
    spellings: frozenset[str]

    @property
    def dimension(self) -> Dimension | None:
        """What its numbers measure, if it takes numbers."""
        return self.reader.dimension if self.reader else None


def _within(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _within(argument)


def _catalogue(table: type[Spec], prefix: str, parents: set[str]) -> Iterator[Key]:
    for name, field in table.model_fields.items():
        parts = [*field.metadata, *_within(field.annotation)]
        reader = next((part for part in parts if isinstance(part, Reader)), None)
        own = {name.lower(), *(a for a, target in table.key_aliases.items() if target == name)}
        spellings = own | {f"{parent}_{last}" for parent in parents for last in own}
        default = table.defaults().get(name)
        yield Key(
            prefix + name,
            field.description or "",
            default,
            field.is_required(),
            reader,
            frozenset(spellings),
        )
        for part in parts:
            if isinstance(part, type) and issubclass(part, Spec):
                yield from _catalogue(part, f"{prefix}{name}.", spellings)


KEYS: dict[str, Key] = {key.name: key for key in _catalogue(Tables, "", set())}
"""Every key and table, by dotted name, in the order of the model."""

_TABLES = {name.split(".")[-2] for name in KEYS if "." in name}


def homes(typed: str) -> list[str]:
    """The keys that a name or its last parts may mean: the least nested, then the earliest.

    Those of a table that may also be one value, as a temperature may, come last.
    """
    spelling = key_spelling(typed.replace(".", "_"))
    found = [name for name, key in KEYS.items() if spelling in key.spellings]
    parents = {name: KEYS.get(name.rpartition(".")[0]) for name in found}
    inner = {name for name, parent in parents.items() if parent and parent.reader}
    return sorted(found, key=lambda name: (name in inner, name.count(".")))


Spec._homes = staticmethod(homes)


@functools.lru_cache(maxsize=1024)
def find_key(typed: str) -> str:
    """The dotted name of a key typed whole or by its last part, in any case.

    A table's number is kept: ``Imperfection.2.mode`` gives ``imperfection[2].mode``.
    """
    index = _INDEX.search(typed)
    bare = _INDEX.sub("", typed, count=1)
    found = homes(bare)
    if not found:
        close = nearest_key(bare)
        hint = f"did you mean {close}?" if close else "`shellfe new` shows the keys"
        raise InputError(f"unknown key; {hint}", typed if typed.isprintable() else quoted(typed))
    if index is None:
        return found[0]
    table, dot, rest = found[0].partition(".")
    if table not in REPEATED or not int(index[1] or index[2]):
        raise InputError(f"only {' and '.join(REPEATED)} are numbered, and from 1", typed)
    return f"{table}[{int(index[1] or index[2])}]{dot}{rest}"


def nearest_key(typed: str) -> str | None:
    """The key that an unknown name is most likely a misspelling of."""
    table, _, last = typed.strip().rpartition(".")
    if table and (parent := homes(table)):
        inside = [name.rpartition(".")[2] for name in KEYS if name.rpartition(".")[0] == parent[0]]
        close = nearest(key_spelling(last), inside)
        return close and f"{parent[0]}.{close}"
    spellings = sorted({spelling for key in KEYS.values() for spelling in key.spellings})
    close = nearest(key_spelling(typed.replace(".", "_")), spellings)
    return close and homes(close)[0]


def key_info(name: str) -> Key:
    """The entry of a name that ``find_key`` gave."""
    return KEYS[_INDEX.sub("", name)]


def assigned(
    data: Mapping[str, Any], values: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Problem]]:
    """A copy of nested tables with values set by dotted key, and the keys that could not be."""
    copies = {"": _copied(data, "")}
    problems: list[Problem] = []
    for typed, value in values.items():
        try:
            if entry := _ENTRY.fullmatch(typed):
                _set_entry(copies, *entry.groups(), value=value)
                continue
            key, parent, name = _parts(typed)
            table = copies.get(parent)
            if table is None and (table := _open(copies, parent, key, value is not None)) is None:
                continue
            if name.endswith("]"):
                tables, index = _entry(table, name, key)
                tables[index] = value
            else:
                table[name] = value
            if name in _TABLES or name.endswith("]"):  # copies of what it replaced are now stale
                copies = {"": copies[""]}
        except InputError as error:
            problems += error.problems
    return copies[""], problems


def _set_entry(copies: dict[str, dict[str, Any]], *names: str, value: Any) -> None:
    """Set an entry of a table whose keys name other keys, or one parameter of such an entry."""
    (key, parent, name), typed, parameter = _parts(names[0]), names[1], names[2]
    table = _open(copies, parent, key, True) or copies[parent]
    try:
        entries = dict(table.get(name) or {})
        same = homes(typed)[:1] or [typed]
        own = next((other for other in entries if (homes(other)[:1] or [other]) == same), typed)
        if parameter:
            changed = dict(entries.get(own) or {}) | {parameter.lower(): value}
            value = {each: given for each, given in changed.items() if given is not None}
    except (TypeError, ValueError):
        raise InputError("must be a table of keys", key) from None
    table[name] = {
        each: given for each, given in (entries | {own: value}).items() if given is not None
    }


@functools.lru_cache(maxsize=1024)
def _parts(typed: str) -> tuple[str, str, str]:
    key = find_key(typed)
    parent, _, name = key.rpartition(".")
    return key, parent, name


def _open(
    copies: dict[str, dict[str, Any]], path: str, key: str, create: bool
) -> dict[str, Any] | None:
    """The copy of the table at ``path``, made on first use. ``None`` if absent and not wanted."""
    if path in copies:
        return copies[path]
    parent, _, name = path.rpartition(".")
    outer = _open(copies, parent, key, create)
    if outer is None or not (create or outer.get(name.partition("[")[0])):
        return None
    if name.partition("[")[0] in REPEATED:
        tables, index = _entry(outer, name, key)
        own = any(tables[index] is copy for copy in copies.values())
        copies[path] = tables[index] = tables[index] if own else _copied(tables[index], path)
    else:
        copies[path] = outer[name] = _copied(outer.get(name), path)
    return copies[path]


def _entry(model: dict[str, Any], numbered: str, key: str) -> tuple[list[Any], int]:
    """A copied list of repeated tables, and the index meant. One table past the end is added."""
    name, _, digits = numbered.removesuffix("]").partition("[")
    given = model.get(name) or []
    tables = model[name] = list(given) if isinstance(given, list | tuple) else [given]
    if not digits and key == "imperfection.preset" and len(tables) > 1:
        presets = (n for n, table in enumerate(tables, 1) if _copied(table, name).get("preset"))
        digits = str(next(presets, len(tables) + 1))
    if not digits and len(tables) > 1:
        example = key.replace(name, f"{name}[1]", 1)
        raise InputError(f"there are {len(tables)} such tables; say which, as in {example}", key)
    index = int(digits or 1) - 1
    if index > len(tables):
        raise InputError(f"give {name}[{len(tables) + 1}] first", key)
    if index == len(tables):
        tables.append(None)
    return tables, index


def _copied(table: Any, path: str) -> dict[str, Any]:
    """A table's keys under their own names; of a validated one, those that were changed."""
    if table is None:
        return {}
    if isinstance(table, Spec):
        defaults = table.defaults()
        return {key: value for key, value in vars(table).items() if value != defaults.get(key)}
    if not isinstance(table, Mapping):
        raise InputError(f"must be a table of keys, not {quoted(table)}", path)
    copy: dict[str, Any] = {}
    for typed, value in table.items():
        name = _own_name(path, typed)
        copy[typed if name in copy else name] = value
    return copy


@functools.lru_cache(maxsize=1024)
def _own_name(path: str, typed: str) -> str:
    spelling, table = key_spelling(typed), _INDEX.sub("", path)
    for name, key in KEYS.items():
        parent, _, last = name.rpartition(".")
        if parent == table and spelling in key.spellings:
            return last
    return typed
