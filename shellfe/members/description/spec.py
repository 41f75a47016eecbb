"""The base of every table of a model: frozen, strict about its keys, and plain in its errors."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import BaseModel, ConfigDict, ValidationError

from shellfe.errors import InputError, Problem
from shellfe.members.description.units import quoted
from shellfe.members.description.values import advice, nearest


def key_spelling(typed: object) -> str:
    """A key as it is compared: in lower case, with underscores for spaces and hyphens."""
    return re.sub(r"[\s_-]+", "_", str(typed).strip().lower())


class Spec(BaseModel):
    """A table of a model. Making one raises ``InputError`` with every fault that it has."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    key_aliases: ClassVar[Mapping[str, str]] = {}
    deciding_keys: ClassVar[tuple[str, ...]] = ()
    """Keys without whose value nothing can be said of how the others fit together."""
    _homes: ClassVar[Callable[[str], list[str]]]
    """The keys of all tables that a name may mean. The catalogue of keys supplies it."""

    if not TYPE_CHECKING:

        def __init__(self, /, **data: Any) -> None:
            self._read(data)

    def _read(self, data: Mapping[str, Any]) -> None:
        known, problems, doubtful = _sort_keys(type(self), data)
        try:
            BaseModel.__init__(self, **self.completed(known))
            table = self
        except ValidationError as error:
            found = list(_problems(error))
            problems += [p for p in found if p.key not in doubtful or p.key in known]
            doubtful |= {re.split(r"[.\[]", problem.key)[0] for problem in found}
            table = self._without(known, doubtful)
        if table is not None and doubtful.isdisjoint(self.deciding_keys):
            problems += [p for p in table.conflicts() if p.key.split(".")[0] not in doubtful]
        if problems:
            raise InputError(problems)

    def _without(self, data: Mapping[str, Any], faulty: set[str]) -> Any:
        """The table of the sound keys alone, so that their conflicts are reported too."""
        table = object.__new__(type(self))
        sound = {key: value for key, value in data.items() if key not in faulty}
        try:
            BaseModel.__init__(table, **self.completed(sound))
        except ValidationError:
            return None
        return table

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        """The given keys, with any that they imply."""
        return data

    def conflicts(self) -> Iterator[Problem]:
        """The faults that lie between keys, each of which is valid alone."""
        return iter(())

    @classmethod
    def defaults(cls) -> Mapping[str, Any]:
        """The default of each key that has one."""
        return _defaults(cls)

    @classmethod
    def field_named(cls, typed: object) -> str | None:
        """The key of this table that was typed, in any case or by an alias."""
        spellings = _spellings(cls)
        return spellings.get(str(typed)) or spellings.get(key_spelling(typed))

    @classmethod
    def key_advice(cls, typed: object) -> str:
        """What to say of a key that this table does not have."""
        if places := Spec._homes(str(typed)):
            return f"does not belong here; did you mean {' or '.join(places[:3])}?"
        return f"unknown key; {advice(key_spelling(typed), cls.model_fields)}"


@functools.cache
def _defaults(table: type[Spec]) -> dict[str, Any]:
    fields = table.model_fields.items()
    return {k: f.get_default(call_default_factory=True) for k, f in fields if not f.is_required()}


@functools.cache
def _spellings(table: type[Spec]) -> dict[str, str]:
    names = list(table.model_fields)
    return {name.lower(): name for name in names} | {n: n for n in names} | {**table.key_aliases}


def _sort_keys(
    table: type[Spec], data: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Problem], set[str]]:
    """The known keys under their own names, the faults of the rest, and what those may mean."""
    spellings = _spellings(table)
    known: dict[str, Any] = {}
    problems, meant = [], set()
    for typed, value in data.items():
        name = spellings.get(typed) or table.field_named(typed)
        if name is None:
            shown = typed if typed.isprintable() and 0 < len(typed) < 60 else quoted(typed)
            problems.append(Problem(table.key_advice(typed), shown))
            meant.add(nearest(typed, table.model_fields) or "")
        elif name in known:
            problems.append(Problem("is given twice; keep one", name))
        elif value is not None:
            known[name] = value
    return known, problems, meant - known.keys()


def _problems(error: ValidationError) -> Iterator[Problem]:
    for fault in error.errors(include_url=False):
        parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"])
        key = "".join(parts).removeprefix(".")
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            for inner in cause.problems:
                yield Problem(inner.message, ".".join(filter(None, (key, inner.key))), inner.place)
        elif fault["type"] == "missing":
            yield Problem("is required", key)
        elif fault["type"] in ("model_type", "tuple_type"):
            yield Problem(f"must be a table of keys, not {quoted(fault['input'])}", key)
        else:
            yield Problem(fault["msg"], key)
