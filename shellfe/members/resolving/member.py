"""The resolved member: everything that a run needs, in mm, N, MPa and degrees Celsius."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from shellfe.analysis.options import PathOptions
from shellfe.materials.material import Material
from shellfe.members.description import DesignSpec, MeshSpec
from shellfe.members.description.display import Units
from shellfe.members.resolving.braces import Brace
from shellfe.members.resolving.ends import End
from shellfe.members.resolving.fasteners import Fasteners
from shellfe.members.resolving.fire import Fire
from shellfe.members.resolving.imperfections import WantedImperfection
from shellfe.members.resolving.loads import MemberLoad
from shellfe.members.resolving.opening import Opening
from shellfe.members.resolving.parts import Part
from shellfe.members.resolving.steels import ResolvedSteel, elastic_steel
from shellfe.members.resolving.temperatures import Profile
from shellfe.sections.outline.section import Section

REFERENCE_E = 210000.0
"""The modulus for which modes are found. Their loads scale with it and their shapes stay."""


@dataclass(frozen=True)
class ResolvedMember:
    """A member with no default, unit or share left to work out. It is hashable.

    Attributes:
        section: The whole cross-section, whose walls and positions everything else refers to.
        parts: In the order of the section's.
        ends: The first is at z = 0.
        path: How its collapse is followed.
        units: Those in which sentences about it give their numbers.
        warnings: What looks wrong in its description.
        washers: The washer of each bolt of a bolted end.
        contact: ``auto``, ``all`` or ``off``.
        temperatures: Its steel's, if they are uneven.
        fire: Only the member of ``resolve_burning`` has one.
    """

    section: Section
    parts: tuple[Part, ...]
    length: float
    ends: tuple[End, End]
    load: MemberLoad
    imperfections: tuple[WantedImperfection, ...]
    mesh: MeshSpec
    path: PathOptions
    design: DesignSpec
    units: Units
    warnings: tuple[str, ...]
    holes: tuple[Opening, ...] = ()
    washers: tuple[Opening, ...] = ()
    braces: tuple[Brace, ...] = ()
    fasteners: Fasteners | None = None
    contact: str = "auto"
    strain: Literal["finite", "small"] = "finite"
    temperatures: Profile | None = None
    fire: Fire | None = None

    @property
    def steel(self) -> ResolvedSteel:
        """The steel that the design curves are given, and to which the modes are scaled."""
        return self.parts[0].steel

    @property
    def depth(self) -> float:
        """The larger of the section's overall sizes."""
        return float(np.ptp(self.section.vertices, axis=0).max())

    @property
    def joined_parts(self) -> list[list[int]]:
        """The parts, in the groups that fasteners join."""
        groups = list(range(len(self.parts)))
        for first, second in (seam.parts for seam in self.section.seams):
            groups = [groups[first] if group == groups[second] else group for group in groups]
        return [
            [n for n, own in enumerate(groups) if own == group] for group in sorted(set(groups))
        ]

    @property
    def span(self) -> float:
        """The length between the supports."""
        return self.length - sum(end.inset for end in self.ends)

    @property
    def stiffness(self) -> float:
        """The member's critical loads over those of its ``elastic_twin``."""
        return self.steel.E / REFERENCE_E

    def elastic_twin(self) -> ResolvedMember:
        """The member without all that its modes do not depend on, and with ``REFERENCE_E``.

        Members that differ only in strength, uniform temperature or imperfection have one twin,
        unless they have springs: those are scaled with the modulus.
        """
        parts = tuple(
            replace(
                part,
                steel=self._twin_of(part.steel),
                residual_stress=None,
            )
            for part in self.parts
        )
        braces = tuple(
            replace(
                b, kx=b.kx / self.stiffness, ky=b.ky / self.stiffness, kphi=b.kphi / self.stiffness
            )
            for b in self.braces
        )
        fasteners = self.fasteners and replace(
            self.fasteners,
            stiffness=tuple(k / self.stiffness for k in self.fasteners.stiffness),
            strength=(math.inf,) * len(self.fasteners.strength),
        )
        return replace(
            self,
            parts=parts,
            braces=braces,
            fasteners=fasteners,
            temperatures=self.temperatures and replace(self.temperatures, expands=False),
            strain="small",
            contact="auto" if self.contact == "all" else self.contact,
            imperfections=(),
            path=PathOptions(symmetry=self.path.symmetry),
            design=DesignSpec(),
            units=Units(),
            warnings=(),
        )

    def _twin_of(self, steel: ResolvedSteel) -> ResolvedSteel:
        twin = elastic_steel(REFERENCE_E * (steel.E / self.steel.E), steel.nu)
        if not (rows := steel.elastic.by_temperature):
            return twin
        rows = tuple((at, Material(row.E / self.stiffness, row.nu)) for at, row in rows)
        material = replace(rows[0][1], by_temperature=rows)
        return replace(twin, flat=material, corner=material, elastic=material)
