"""The tables that steer the work: ``[mesh]``, ``[analysis]``, ``[design]`` and ``[output]``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, TypeAlias

from pydantic import Field

from shellfe.errors import InputError, Problem
from shellfe.members.description import limits
from shellfe.members.description.spec import Spec
from shellfe.members.description.values import Flag, Reader, Size, items, number, whole, word

UNIT_SYSTEM = word("SI", "US", aliases={"metric": "SI", "imperial": "US"})
STANDARDS = ("S100-16", "S100-24", "EN1993-1-3")
_YEARS = {"2016": "S100-16", "2024": "S100-24"}
_STANDARD = word(
    *STANDARDS,
    aliases=_YEARS
    | {f"aisi-{name.lower()}": name for name in STANDARDS[:2]}
    | dict.fromkeys(("en-1993-1-3", "ec3", "eurocode"), "EN1993-1-3"),
)


class MeshSpec(Spec):
    """The shell mesh."""

    size: Size | None = Field(
        default=None, description="Largest element edge; chosen from the section if absent."
    )
    layers: Annotated[int, whole(3, limits.LAYERS)] = Field(
        default=5, description="Integration points through the thickness; an odd number."
    )
    corner_elements: Annotated[int, whole(1, 32)] | None = Field(
        default=None, description="Elements round a rounded fold; chosen if absent."
    )
    refinement: Annotated[float, number("number", 0.1, 32)] = Field(
        default=1.0, description="Divides every edge, those of lips and round holes too."
    )

    def conflicts(self) -> Iterator[Problem]:
        if self.layers % 2 == 0:
            yield Problem(f"must be odd, for Simpson's rule; use {self.layers + 1}", "layers")


class AnalysisSpec(Spec):
    """How the path is followed, and where it ends."""

    stop_ratio: Annotated[float, number("number", 0, 1, strict=True)] = Field(
        default=0.9, description="End when the load has fallen to this share of its highest value."
    )
    symmetry: Annotated[str, word("auto", "off", aliases={"false": "off", "true": "auto"})] = Field(
        default="auto", description="Solve a half or a quarter of a member that is symmetric."
    )
    step_scale: Annotated[float, number("number", 1e-3, 10)] = Field(
        default=1.0, description="Multiplies every step size."
    )
    max_steps: Annotated[int, whole(1, limits.STEPS)] = Field(
        default=1000, description="End after this many steps."
    )
    max_displacement: Size | None = Field(
        default=None, description="End when a node has moved this far; chosen if absent."
    )
    strain: Annotated[str, word("finite", "small")] = Field(
        default="finite", description="Finite strain has true stress and a wall that thins."
    )
    contact: Annotated[
        str, word("auto", "all", "off", aliases={"false": "off", "true": "auto"})
    ] = Field(
        default="auto",
        description="Between parts, and on plates and bolts; all adds self-contact in collapse.",
    )


def _standards(value: Any) -> tuple[str, ...]:
    """One name or several, each once. A text may list them, and ``all`` is every one."""
    entries = items(value, 20) if isinstance(value, Iterable) else [value]
    typed = [name for entry in entries for name in str(entry).split(",") if name.strip()]
    found = [
        STANDARDS if name.strip().lower() == "all" else [_STANDARD.read(name)] for name in typed
    ]
    return tuple(dict.fromkeys(name for names in found for name in names))


def read_standards(typed: str | Iterable[str], key: str) -> tuple[str, ...]:
    """The standards' own names. A fault is that of ``key``."""
    try:
        return _standards(typed)
    except InputError as error:
        raise InputError(str(error), key) from None


_SOME_STANDARDS = {"anyOf": [_STANDARD.schema, {"type": "array", "items": _STANDARD.schema}]}
PartialFactor: TypeAlias = Annotated[float, number("number", 0.5, 3)]


class DesignSpec(Spec):
    """The design standards that the collapse load is compared with."""

    edition: Annotated[str, word(*STANDARDS[:2], aliases=_YEARS)] = Field(
        default="S100-16", description="Edition of the Direct Strength Method curves."
    )
    standards: Annotated[tuple[str, ...], Reader(_standards, _SOME_STANDARDS)] = Field(
        default=(), description="Standards whose strengths are given too."
    )
    factors: Annotated[str, word("LRFD", "ASD")] = Field(
        default="LRFD", description="Which factors an AISI design strength has."
    )
    inelastic_reserve: Flag = Field(
        default=True, description="Whether an AISI beam may exceed first yield."
    )
    gamma_M0: PartialFactor = Field(default=1.0, description="Eurocode: for cross-sections.")
    gamma_M1: PartialFactor = Field(default=1.0, description="Eurocode: for member buckling.")
    gamma_M_fi: PartialFactor = Field(default=1.0, description="Eurocode: in fire.")
    buckling_curve: Annotated[str, word("a0", "a", "b", "c", "d")] | None = Field(
        default=None, description="Eurocode: of a column; from its shape if absent."
    )


class OutputSpec(Spec):
    """How results are shown."""

    units: Annotated[str, UNIT_SYSTEM] = Field(
        default="SI", description="Units of summaries and figures: kN and mm, or kips and inches."
    )
