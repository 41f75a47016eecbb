"""How fine a member's mesh is: the user's size, or one chosen from the section."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from shellfe.members.building.meshing.spacing import Zone
from shellfe.members.resolving.member import ResolvedMember
from shellfe.sections.outline.section import Section
from shellfe.sections.properties import section_properties

#: How many times as long as usual an element is, by the strain of local buckling over the most that
#: the member reaches. Deep in the post-buckling range the yield lines need square elements.
_MARGINS, _STRETCHES = (0.1, 0.16, 0.5, 2.0), (1.0, 2.0, 2.0, 3.0)
#: Beyond the last margin local buckling does not matter, and elements are this much wider too.
_WIDER = 1.5
#: The buckling stress of a web in bending, over that in compression.
_BENT_WEB = 6.0
#: An end that no plate holds crushes locally: the share of the size there, and of the depth.
_END_SIZE, _END_REACH = 0.75, 0.25
#: Elements grow longer only while the member keeps this many rows of them.
_ROWS = 60
#: A washer's collar on the default mesh, and on one of a given size.
_COLLARS = 0.03, 0.06
#: No steel yields at a larger strain than this, 735 MPa.
_YIELD_STRAIN = 0.0035
#: A span is finer where it has this share of its largest moment.
_CRITICAL_MOMENT = 0.7


@dataclass(frozen=True)
class Sizing:
    """The usual edge, the longest along the member and across each wall, and a corner's facets.

    ``corner_facets`` is for a right angle, and ``zones`` are stretches of z with shorter edges.
    ``refinement`` then multiplies every count. ``collar`` is the depth of the first ring of sheet
    round a washer, over its radius: a yield line forms there, and governs the mesh's error.
    """

    size: float
    along: float
    across: tuple[float, ...]
    corner_facets: int
    refinement: float
    zones: tuple[Zone, ...]
    collar: float


def choose_sizing(member: ResolvedMember) -> Sizing:
    """The sizes that ``[mesh]`` gives, with the absent ones chosen from the member."""
    mesh, section = member.mesh, member.section
    parts = [part for part, _ in section.placed_parts]
    size = mesh.size or min(_default_size(part, member.length) for part in parts)
    least = [2 if mesh.size else 4 if name in ("web", "flange") else 3 for name in section.walls]
    widths = np.maximum(section.flat_widths, 1e-3 * section.thickness)
    fewest = np.clip(np.floor(widths / section.thicknesses + 1e-6), 1, least)
    margin = 1.0 if mesh.size else _local_margin(member)
    relaxed = not mesh.size and (margin > _MARGINS[-1] or _is_purlin(member))
    relaxed &= member.length > _ROWS * size and not member.load.bearing
    widest = size * _WIDER if relaxed else size
    across = np.where(widths > section.thicknesses, np.minimum(widest, widths / fewest), size)
    for index, part in enumerate(parts):
        if part.is_round or (_is_cylinder(part) and not mesh.size):
            quarter = part.perimeter / 4 / (mesh.corner_elements or (4 if mesh.size else 8))
            across[section.wall_parts == index] = min(mesh.size or _facet(part, margin), quarter)
    # Two chords are 2.6 % shorter than a quarter circle: at most 0.2 % of the area is lost.
    facets = mesh.corner_elements or (2 if section.arcs.sum() < 0.08 * section.perimeter else 4)
    along, zones = (size, ()) if mesh.size else _lengthened(member, size, margin)
    if bearing := member.load.bearing:
        facets = mesh.corner_elements or _rolling_facets(section)
        reach = bearing.length / 2 + member.depth / 2
        if not mesh.size:
            along = _STRETCHES[-1] * size
            zones = tuple(Zone(plate.z - reach, plate.z + reach, size) for plate in bearing.plates)
    collar = _COLLARS[bool(mesh.size)]
    return Sizing(size, along, tuple(across.tolist()), facets, mesh.refinement, zones, collar)


def _rolling_facets(section: Section) -> int:
    """A corner rolls on its plate, and its facets set the load's arm: 4 to 8, of t/2."""
    return int(np.clip(round(math.pi * max(section.radii) / section.thickness), 4, 8))


def _is_purlin(member: ResolvedMember) -> bool:
    """Whether it bends its web under loads along the span, or is braced as such a beam."""
    return _bends_its_web(member) and (member.load.span is not None or bool(member.braces))


def _bends_its_web(member: ResolvedMember) -> bool:
    """Whether it is one open outline, bent about x, with a web twice as wide as its other walls."""
    section, load = member.section, member.load
    web = (np.array(section.walls) == "web") & (np.abs(section.directions[:, 1]) > 0.9)
    deep = section.widths[web].max(initial=0) >= 2 * section.widths[~web].max(initial=0)
    about_x = load.is_moment and abs(load.resultants.moment_x) > abs(load.resultants.moment_y)
    return bool(len(section.runs) == 1 and not section.closed and deep and about_x)


def _lengthened(
    member: ResolvedMember, size: float, margin: float
) -> tuple[float, tuple[Zone, ...]]:
    """The longest edge along a long member, and the stretches in which it must be shorter.

    Stresses vary far more across a buckle than along it.
    """
    section, span, longest = member.section, member.load.span, max(size, member.length / _ROWS)
    if all(_is_cylinder(part) for part, _ in section.placed_parts):
        fine = min(size * max(margin, 1.0) ** 2, longest, max(section.perimeter / 12, size))
    else:
        fine = min(size * float(np.interp(margin, _MARGINS, _STRETCHES)), longest)
    if span is None:
        return fine, _end_zones(member, size) if margin < _MARGINS[2] else ()
    z = np.linspace(0, member.length, 201)
    high = np.abs(np.interp(z, *np.transpose(span.diagram))) >= _CRITICAL_MOMENT
    for place in (0, member.length, *(at for at, _ in span.forces)):
        high |= np.abs(z - place) <= member.depth * (1 + 1e-9)
    edges = np.flatnonzero(np.diff(high, prepend=False, append=False)).reshape(-1, 2)
    zones = tuple(Zone(float(z[first]), float(z[stop - 1]), fine) for first, stop in edges)
    if margin < _MARGINS[-1]:  # the moment peaks under a force, and a short buckle forms there
        zones += tuple(
            Zone(at - member.depth / 2, at + member.depth / 2, size) for at, _ in span.forces
        )
    return min(2 * fine, max(size * _STRETCHES[-1], fine), longest), zones


def _end_zones(member: ResolvedMember, size: float) -> tuple[Zone, ...]:
    """Shorter elements where a force bears on the bare edges of slender walls."""
    reach = min(_END_REACH * member.depth, member.length / 4)
    return tuple(
        Zone(start, start + reach, _END_SIZE * size)
        for end, start in zip(member.ends, (0.0, member.length - reach), strict=True)
        if end.name in ("pinned", "free") and member.load.resultants.force
    )


def _local_margin(member: ResolvedMember) -> float:
    """About how far the strain of local buckling lies above the most that the member reaches."""
    section, gross = member.section, section_properties(member.section)
    local = math.inf
    for part, _ in section.placed_parts:
        if _is_cylinder(part):
            local = min(local, 0.36 * part.thickness * 2 * math.pi / part.perimeter)
        else:
            k = np.where((part.degrees[part.ends] == 1).any(axis=1), 0.43, 4.0)
            if _bends_its_web(member):
                k[np.array(part.walls) == "web"] *= _BENT_WEB
            local = min(local, float(np.min(0.9 * k * (part.thicknesses / part.widths) ** 2)))
    if member.load.bends or member.braces or member.load.bearing:
        return local / _YIELD_STRAIN
    names = {end.name for end in member.ends}
    factor = 2.0 if "free" in names else 1.0 if names <= {"pinned", "ball", "pinned-minor"} else 0.5
    euler = math.pi**2 * gross.minor.second_moment / gross.area / (factor * member.length) ** 2
    return local / min(euler, _YIELD_STRAIN)


def _is_cylinder(part: Section) -> bool:
    """Whether it is round, or a polygon whose sides are too narrow to buckle one by one."""
    gentle = part.closed and np.abs(part.turns).max() < math.radians(31)
    circle = (
        gentle
        and np.ptp(np.hypot(*(part.vertices - part.vertices.mean(axis=0)).T))
        < 0.02 * part.perimeter
    )
    return part.is_round or bool(circle and part.widths.max() < 3 * _bending_length(part))


def _bending_length(tube: Section) -> float:
    """The root of radius times thickness. A tube's shortest half-wave is 1.7 times as long."""
    return math.sqrt(tube.perimeter / (2 * math.pi) * tube.thickness)


def _facet(tube: Section, margin: float) -> float:
    return _bending_length(tube) * float(np.clip(0.4 * margin, 0.55, 2.0))


def _default_size(section: Section, length: float) -> float:
    """A twelfth of the widest wall, whose width is about the half-wavelength of local buckling.

    A slender wall carries its load in strips beside the folds, whose width goes with the
    thickness, so it gets up to twice as many elements. The facets of a curved outline do not
    buckle one by one, so the perimeter bounds the size from below. The steel plays no part:
    members that differ only in it share a mesh.
    """
    if _is_cylinder(section):
        return min(0.45 * _bending_length(section), length / 8)
    widest = float(section.widths.max())
    size = min(widest / 12, max(6 * section.thickness, widest / 24))
    return min(max(size, section.perimeter / 100, section.thickness), length / 8)
