"""From a model to its resolved member. Nothing after this reads the model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shellfe.analysis.options import PathOptions
from shellfe.errors import Faults, InputError
from shellfe.members.description import Model
from shellfe.members.description.assembly import cross_section
from shellfe.members.description.display import units_of
from shellfe.members.description.plausibility import input_warnings
from shellfe.members.resolving.braces import resolve_braces
from shellfe.members.resolving.ends import PINNED_ROTATION, End, check_ends, resolve_ends
from shellfe.members.resolving.fasteners import resolve_fasteners
from shellfe.members.resolving.fire import resolve_fire
from shellfe.members.resolving.holes import check_apart, place_bolts, place_holes
from shellfe.members.resolving.imperfections import refuse_modes, resolve_imperfections
from shellfe.members.resolving.loads import Setting, resolve_load
from shellfe.members.resolving.member import ResolvedMember
from shellfe.members.resolving.parts import check_corners, part_steels, resolve_parts
from shellfe.members.resolving.steels import ResolvedSteel, following_steel
from shellfe.members.resolving.temperatures import resolve_profile, unevenly_heated
from shellfe.sections.classes.kinds import why_missing
from shellfe.sections.outline.section import Section

MOST_PLASTIC_STRAIN = 0.5
"""Ends a path that has no peak. Steel tears long before it."""

MOST_ROTATION = 0.35
"""Of a beam's two ends together. Its loads keep their direction, so their arms shorten as it bends,
by 2 % at this rotation. A slender beam is given four times its rotation at first yield."""


def resolve_member(model: Model) -> ResolvedMember:
    """The member that a model describes. Raises ``InputError`` with every fault that it finds."""
    faults = Faults()
    with faults:
        member = _resolve(model, whole=True)
    with faults:
        section = cross_section(model)
        check_corners(model, section)
        washers, holes = place_bolts(model, section), place_holes(model, section)
        check_apart(washers + holes)
    with faults:
        section = cross_section(model)
        ends = resolve_ends(model, section)
        # The steel is left out, so that its faults hide none of these.
        load = (
            resolve_load(model.member, Setting(section, ends, (), 1.0, model.bearing))
            if faults
            else member.load
        )
        with faults:
            check_ends(model, ends, load.resultants)
        wanted = resolve_imperfections(model, section)
        refuse_modes(wanted, lambda name: why_missing(section, name, load.resultants))
    faults.check()
    member = replace(member, holes=tuple(holes), washers=tuple(washers))
    return replace(member, warnings=(*member.warnings, *_in_plane_braces(member), *_loose(member)))


def before_the_fire(model: Model) -> Model:
    """The model at room temperature, without its fire."""
    return model.with_values(
        dict.fromkeys(("fire", "steel.temperature", "steel.thermal_expansion"))
    )


def resolve_burning(model: Model) -> ResolvedMember:
    """The cold member with its ``fire``, and with materials that follow the temperature."""
    if model.fire is None:
        raise InputError('is required; give a table [fire] with at least load = "50 %"', "fire")
    member, steels = resolve_member(cold := before_the_fire(model)), part_steels(cold)
    hottest = min(steel.temperature_range[1] for _, steel in steels)
    fire = resolve_fire(model.fire, member.section, member.load.action, hottest)
    if fire.share and member.steel.fy is None:
        raise InputError("an elastic member has no failure load to take a share of", "fire.load")
    parts = []
    for part, (spec, steel) in zip(member.parts, steels, strict=True):
        hot = following_steel(spec, part.section, hottest, expands=True)
        steel = replace(steel, law=hot.law, flat=hot.flat, corner=hot.corner, elastic=hot.elastic)
        parts.append(replace(part, steel=replace(steel, folds=hot.folds)))
    if fire.restraint and member.load.bearing:
        message = "cannot go with web crippling, whose specimen has no ends to hold; remove it"
        raise InputError(message, "fire.axial_restraint")
    warnings = member.warnings
    if model.steel.hottest != cold.steel.hottest:
        warnings += ("steel.temperature is not used in a fire, which sets the temperatures.",)
    return replace(member, parts=tuple(parts), fire=fire, warnings=warnings)


def resolve_prism(model: Model) -> ResolvedMember:
    """The member without its holes, bolts and single braces: all that its section depends on."""
    return _resolve(model, whole=False)


def _resolve(model: Model, *, whole: bool) -> ResolvedMember:
    faults, length = Faults(), model.member.length
    with faults:
        section = cross_section(model)
        braces = resolve_braces(model, section, discrete=whole)
    with faults:
        steels = part_steels(model)
    faults.check()
    ends, steel = resolve_ends(model, section), steels[0][1]
    with faults:
        parts = resolve_parts(section, steels)
    with faults:
        fasteners = resolve_fasteners(model.fasteners, section, length, steels)
    with faults:
        load = resolve_load(model.member, Setting(section, ends, braces, steel.E, model.bearing))
    faults.check()
    if profile := resolve_profile(model.steel, section):
        if profile.expands and load.bearing:
            message = "would lift the unloaded plates of web crippling; set it to false"
            raise InputError(message, "steel.temperature.expansion")
        each = zip(parts, steels, strict=True)
        parts = tuple(unevenly_heated(part, spec, profile, load) for part, (spec, _) in each)
    warnings = [*input_warnings(model), *(text for _, own in steels for text in own.warnings)]
    if model.fire:
        warnings.append("fire: this table is not used here; `shellfe fire` follows it.")
    return ResolvedMember(
        section=section,
        parts=parts,
        length=length,
        ends=ends,
        load=load,
        imperfections=resolve_imperfections(model, section),
        mesh=model.mesh,
        path=_path_options(model, section, steel),
        design=model.design,
        units=units_of(model),
        warnings=tuple(dict.fromkeys(warnings)),
        braces=braces,
        temperatures=profile,
        fasteners=fasteners,
        contact=_contact(model, ends),
        strain="small" if model.analysis.strain == "small" else "finite",
    )


def _path_options(model: Model, section: Section, steel: ResolvedSteel) -> PathOptions:
    """A member that yields is given room enough to fail in any mode. An elastic one seldom has a
    peak, and is followed only well into its post-buckling range."""
    analysis, length = model.analysis, model.member.length
    depth = float(np.ptp(section.vertices, axis=0).max())
    room = max(depth / 4, length / 50) if steel.fy is None else max(depth, length / 4)
    turn = math.inf
    if model.member.is_beam and steel.fy is not None and analysis.max_displacement is None:
        across = float(np.ptp(section.vertices[:, int(model.member.load != "minor-bending")]))
        turn = max(
            PINNED_ROTATION if "pinned" in model.member.ends else MOST_ROTATION,
            8 * steel.fy / steel.E * length / (across or depth),
        )
    return PathOptions(
        stop_ratio=analysis.stop_ratio,
        max_displacement=analysis.max_displacement or room,
        max_plastic_strain=MOST_PLASTIC_STRAIN,
        max_travel=turn,
        folding_rotation=math.pi if model.bearing else 1.0,
        max_steps=analysis.max_steps,
        step_scale=analysis.step_scale,
        symmetry="auto" if analysis.symmetry == "auto" else "off",
    )


def _contact(model: Model, ends: tuple[End, End]) -> str:
    if model.analysis.contact == "off" and (model.bearing or any(e.name == "flat" for e in ends)):
        message = "platens and bearing plates load a member by contact; use auto"
        raise InputError(message, "analysis.contact")
    return model.analysis.contact


def _in_plane_braces(member: ResolvedMember) -> Iterator[str]:
    """A brace that holds a beam in its plane of bending is a support, which is seldom meant."""
    load = member.load
    about_x = abs(load.resultants.moment_x) >= abs(load.resultants.moment_y)
    along, across = ("ky", "kx") if about_x else ("kx", "ky")
    for brace in member.braces:
        if load.bends and not load.resultants.force and getattr(brace, along):
            yield (
                f"{brace.key}: {along} holds the beam in its plane of bending, so this brace is a "
                f"support and changes the moments; for a lateral brace give only {across} and kphi"
            )


def _loose(member: ResolvedMember) -> Iterator[str]:
    if len(member.joined_parts) > 1:
        groups = "; ".join(", ".join(str(n + 1) for n in group) for group in member.joined_parts)
        yield f"parts: no fastener joins these groups of parts to each other: {groups}"
