"""Reads a deck into a model and its steps."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from shellfe._arrays import Bools
from shellfe.analysis.steps.description import Deck, DeckStep, ModeImperfection
from shellfe.errors import InputError
from shellfe.io.deck.history.steps import StepReader
from shellfe.io.deck.mesh import tables
from shellfe.io.deck.mesh.geometry import Geometry, read_geometry
from shellfe.io.deck.model import imperfections, initial, springs
from shellfe.io.deck.model.adjusting import adjusted
from shellfe.io.deck.model.connectors import ConnectorReader
from shellfe.io.deck.model.constraints import ConstraintReader
from shellfe.io.deck.model.directions import Directions
from shellfe.io.deck.model.interactions import InteractionReader
from shellfe.io.deck.model.joints import Joints
from shellfe.io.deck.model.walls import Walls
from shellfe.io.deck.syntax.cards import Card
from shellfe.io.deck.syntax.dialect import Dialect, Program, find_dialect
from shellfe.io.deck.syntax.layers import merge_like_layers
from shellfe.io.deck.syntax.lexer import Lexer
from shellfe.io.deck.syntax.limits import MAX_NESTING, MAX_STEPS
from shellfe.io.deck.syntax.log import Log
from shellfe.io.deck.syntax.outline import Outline, mesh_cards, outline_of
from shellfe.io.geometry import mesh_checks
from shellfe.model.mesh import Mesh
from shellfe.model.shell_model import ShellModel

_PROPERTIES = {
    **dict.fromkeys(("SPRINGA", "SPRING1", "SPRING2"), "SPRING"),
    "GAPUNI": "GAP",
    "CONN3D2": "CONNECTOR SECTION",
    "DCOUP3D": "DISTRIBUTING COUPLING",
}
"""The keyword that each type of element needs."""


def read_deck(path: str | os.PathLike[str], *, program: Program | None = None) -> Deck:
    """Read an Abaqus or CalculiX shell deck, ready for ``solve_deck``.

    Where the two programs read a deck differently, the rules of ``program`` are followed, with a
    warning. By default that is the one that the deck shows signs of, or else Abaqus.

    Raises:
        InputError: With the file and line of every fault found, and of anything unsupported
            that could change the answer.
    """
    return _read(Path(path), program, ())


def read_deck_geometry(path: Path) -> tuple[Geometry, tuple[str, ...]]:
    """Only the nodes, elements and sets of a deck, with the notes on them."""
    log = Log()
    lexer = Lexer(path, log)
    outline = outline_of(mesh_cards(lexer.cards), log)
    geometry = read_geometry(outline, _dialect(lexer, None, log), str(path), solving=False)
    log.check()
    return geometry, log.notes


def _dialect(lexer: Lexer, program: Program | None, log: Log) -> Dialect:
    headings = (b.text for card in lexer.cards if card.keyword == "HEADING" for b in card.blocks)
    return find_dialect(lexer.cards, "\n".join([*headings, *lexer.comments]), program, log)


def _read(path: Path, program: Program | None, waiting: tuple[Path, ...]) -> Deck:
    """``waiting`` holds the decks that take their imperfection from this one."""
    log = Log()
    lexer = Lexer(path, log)
    merge_like_layers(lexer.cards)
    outline = outline_of(lexer.cards, log)
    geometry = read_geometry(outline, _dialect(lexer, program, log), str(path), solving=True)
    _check_shapes(geometry, geometry.mesh)
    walls, directions = Walls(geometry), Directions(geometry)
    joints = _read_joints(geometry, walls, directions)
    reader = StepReader(geometry, walls, directions, _attached(geometry, directions, joints))
    steps = _read_steps(outline, reader, log, path)
    mesh, modes = _read_imperfections(geometry, (*waiting, path))
    stress = strain = None
    with log.catching():
        stress, strain = (
            initial.initial_stress(geometry, walls),
            initial.initial_hardening(geometry, walls),
        )
    log.check()
    for adjustment in joints.adjustments:
        mesh = adjusted(mesh, walls, adjustment)
    twins, mesh = directions.twins(), directions.extended(mesh)
    joints.groups += [np.array([twin.node, twin.twin]) for twin in twins]
    _check_held(geometry, mesh, joints, steps)
    uniform = (walls.thickness == walls.thickness[:, :1]).all()
    model = ShellModel(
        mesh,
        walls.thickness[:, 0] if uniform else walls.thickness,
        walls.model_materials,
        constraints=(*joints.constraints, *directions.equations()),
        connectors=tuple(joints.connectors),
        contacts=tuple(joints.contacts),
        material_index=walls.material_index,
        layers=walls.layers,
        initial_stress=stress,
        initial_plastic_strain=strain,
        offset=walls.offset,
        shear_stiffness=walls.shear_stiffness,
        temperature=reader.temperatures.stress_free[directions.sources],
    )
    labels = geometry.node_labels
    added = (f"{labels[node]}+{k}" for k, node in enumerate(directions.sources[len(labels) :], 1))
    sources = (f for mode in modes if isinstance(mode.source, Deck) for f in mode.source.files)
    return Deck(
        title=outline.title,
        model=model,
        steps=steps,
        node_labels=(*labels, *added),
        imperfections=modes,
        small_rotation_nodes=tuple(joints.small_rotation_nodes),
        warnings=(*log.notes, *mesh_checks.mesh_warnings(mesh, joints.groups)),
        files=(*map(str, lexer.files), *sources),
        program=geometry.dialect.program,
        _twins=twins,
    )


def _check_shapes(geometry: Geometry, mesh: Mesh) -> None:
    inverted = mesh_checks.inverted_elements(mesh)
    for element in inverted[:1]:
        message = mesh_checks.describe_inverted(mesh, element)
        others = inverted[np.unique(geometry.division.parents[inverted], return_index=True)[1][1:]]
        if len(others):
            message += f"; so are {mesh_checks.listing(others, mesh.element_name)}"
        geometry.log.add(geometry.error_at(element, message))


def _read_joints(geometry: Geometry, walls: Walls, directions: Directions) -> Joints:
    joints, log = Joints(), geometry.log
    before = log.failures
    for _, card in geometry.cards("NORMAL"):
        tables.note_normals(card, log)
    ConstraintReader(geometry, directions, joints).read()
    for scope, card in geometry.cards("SPRING", "FOUNDATION", "GAP"):
        with log.catching():
            if card.keyword == "GAP":
                springs.read_gap(geometry, scope, card, joints, walls.stiffest)
            elif card.keyword == "FOUNDATION":
                springs.read_foundation(geometry, scope, card, joints)
            else:
                springs.read_spring(geometry, scope, card, joints)
    ConnectorReader(geometry, joints).read()
    InteractionReader(geometry, walls, joints).read()
    for kind, keyword in _PROPERTIES.items() if log.failures == before else ():
        for element in np.setdiff1d(np.flatnonzero(geometry.types == kind), [*joints.defined])[:1]:
            message = f"this {kind} element has no *{keyword}; add one, or remove the element"
            log.add(InputError(message, "*ELEMENT", geometry.place_of(element)))
    return joints


def _attached(geometry: Geometry, directions: Directions, joints: Joints) -> Bools:
    """Which nodes belong to a shell or a joint. After a fault that is not known, so all do."""
    mesh = geometry.mesh
    attached = np.full(len(directions.sources), geometry.log.failures > 0)
    turning = np.array([*directions.rotation_nodes], np.int64)
    shells = mesh.elements[mesh.elements >= 0]
    attached[np.concatenate([shells, turning, *joints.groups, *joints.grounded])] = True
    return attached[: len(mesh.nodes)]


def _read_steps(outline: Outline, reader: StepReader, log: Log, path: Path) -> tuple[DeckStep, ...]:
    if not outline.steps:
        log.add(InputError("has no *STEP, so there is nothing to solve; add one", place=str(path)))
    if len(outline.steps) > MAX_STEPS:
        raise outline.steps[MAX_STEPS].error(f"a deck may have {MAX_STEPS} steps; merge some")
    steps = []
    for number, card in enumerate(outline.steps, 1):
        with log.catching():
            steps.append(reader.read(card, number))
    return tuple(steps)


def _read_imperfections(
    geometry: Geometry, reading: tuple[Path, ...]
) -> tuple[Mesh, tuple[ModeImperfection, ...]]:
    """The mesh with the listed offsets, and the modes that are still to be added."""
    mesh, modes = geometry.mesh, []
    decks: dict[Path, Deck] = {}

    def read_source(path: Path) -> Deck:
        if len(reading) > MAX_NESTING or any(path.samefile(other) for other in reading):
            raise card.error(
                f"{path.name} in turn takes its imperfection from this deck; name a buckling deck"
            )
        if path not in decks:
            try:
                decks[path] = _read(path, geometry.dialect.program, reading)
            except InputError as error:
                raise InputError(error.problems) from None
        return decks[path]

    card: Card
    for _, card in geometry.cards("IMPERFECTION"):
        with geometry.log.catching():
            if "FILE" in card.options:
                folder = reading[-1].parent
                modes.append(imperfections.mode_imperfection(card, geometry, folder, read_source))
            else:
                offsets = imperfections.listed_offsets(card, geometry)
                mesh = replace(mesh, nodes=mesh.nodes + offsets)
    if mesh is not geometry.mesh:
        _check_shapes(geometry, mesh)
    return mesh, tuple(modes)


def _check_held(
    geometry: Geometry, mesh: Mesh, joints: Joints, steps: tuple[DeckStep, ...]
) -> None:
    """Refuse a part that no support reaches. CalculiX solves one whose loads balance."""
    parts = mesh_checks.parts(mesh, joints.groups)
    labels, first = np.unique(parts[mesh.elements[:, 0]], return_index=True)
    for step in () if geometry.dialect.calculix else steps:
        held = [*joints.grounded, *(np.asarray(support.nodes) for support in step.supports)]
        loose = first[~np.isin(labels, parts[np.concatenate(held)] if held else [])]
        if len(loose) == len(first):
            raise InputError(
                "nothing holds the model in this step; add a *BOUNDARY", "*STEP", step.place
            )
        if len(loose):
            raise geometry.error_at(
                loose.min(),
                f"the part with {mesh_checks.listing(np.sort(loose), mesh.element_name)} is "
                f"loose: no support, shared node or constraint holds it in {step.name}; "
                "merge duplicate nodes, or add a *BOUNDARY",
            )
