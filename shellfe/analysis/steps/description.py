"""A deck as plain data: one model, and the steps to take on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from shellfe._arrays import Floats, Ints
from shellfe.analysis.steps.deck_result import DeckResult, StepKind
from shellfe.model.constraints import Support
from shellfe.model.loads import Load
from shellfe.model.shell_model import ShellModel


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage:
    """Everything that acts when the share ``time`` of a step has passed.

    ``kept`` lists the same supports again, with the share of their displacement at the start of
    the step that is added to their values. ``loads`` holds at most one load of each class.
    """

    time: float = 1.0
    supports: Sequence[Support] = ()
    kept: Sequence[Support] = ()
    loads: Sequence[Load] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class DeckStep(Stage):
    """One step, with everything that acts at its end.

    A ``static`` step moves the supports and the loads in straight lines from where the last
    ``static`` or ``riks`` step left them, through its ``stages``, to the totals given here. A
    ``riks`` step follows one such line by arc length, to load factors above 1 too. ``perturbation``
    and ``buckle`` steps hold only the change from that state, and leave the state as it was.

    Attributes:
        place: Where the step is defined, for messages.
        base: What such a step takes from that state: its stresses, its shape as well, or nothing.
            A perturbation is stiffened by the stresses only with the shape.
        stabilized: Whether a static step goes on through a fall of the load.
        modes: The number of buckling modes.
        lowest_factor: The buckling factor above which they are counted. Negative factors count
            only where the modes become an imperfection.
        highest_factor: The buckling factor up to which modes are sought.
        mode_supports: Those of the modes, if the stresses have others.
        increments: How many the deck allows the step.
        max_load_factor: With ``monitor`` (node, direction) and the ``end_displacement`` that it
            crosses, where a ``riks`` step ends. Without either it ends past its peak.
        printed: The nodes whose displacements the summary lists.
    """

    name: str
    kind: StepKind
    place: str = ""
    stages: tuple[Stage, ...] = ()
    base: Literal["stress", "shape", "nothing"] = "stress"
    large_displacements: bool = False
    stabilized: bool = False
    modes: int = 1
    lowest_factor: float = 0.0
    highest_factor: float = math.inf
    mode_supports: Sequence[Support] | None = None
    increments: int = 100
    max_load_factor: float | None = None
    monitor: tuple[int, str] | None = None
    end_displacement: float | None = None
    printed: Ints = field(default_factory=lambda: np.empty(0, np.int64))


@dataclass(frozen=True, eq=False)
class Twin:
    """An added node whose six unknowns are ``motion`` times a node's: those along local axes."""

    node: int
    twin: int
    motion: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class ModeImperfection:
    """Buckling modes of another deck, to be added to the coordinates.

    ``source`` is that deck, or its result. ``step`` counts from 1, and ``scales`` holds (mode,
    largest displacement component) pairs. ``nodes`` move, as do ``source_nodes`` in the source.
    The one mode of any other step than buckling is its last displacement, which is not normalised.
    """

    source: Deck | DeckResult
    step: int
    scales: tuple[tuple[int, float], ...]
    nodes: Ints
    source_nodes: Ints
    place: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Deck:
    """A model without supports or loads, and the steps that bring them.

    ``node_labels`` names each node as the deck does. ``small_rotation_nodes`` are nodes
    of constraints that became linear equations, and so hold for small rotations only. ``files``
    are those that the deck was read from, by the rules of ``program``. The reactions of ``_twins``
    are reported at their nodes.
    """

    title: str
    model: ShellModel
    steps: tuple[DeckStep, ...]
    node_labels: tuple[str, ...]
    imperfections: tuple[ModeImperfection, ...] = ()
    small_rotation_nodes: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    program: Literal["abaqus", "calculix"] = "abaqus"
    _twins: tuple[Twin, ...] = ()
