"""Contact with a rigid plane, plate or cylinder, whose gap is a convex function of position."""

from __future__ import annotations

import math
from typing import NamedTuple

from shellfe._arrays import Floats, Ints
from shellfe._compiled.jit import device, kernel
from shellfe.elements import touch as one
from shellfe.elements.carried import add_at, row
from shellfe.elements.touch import GAP, NORMAL, Job, Points, Touch
from shellfe.elements.vectors import Vector, add, cross, dot, mix, scale, subtract


class Shape(NamedTuple):
    """An obstacle where it is now. ``frame`` holds three axes, its origin, and its node's place.

    With a ``radius`` it is a cylinder about the first axis. Otherwise that axis is the normal of a
    plate, which falls away beyond its half-sizes as a parabola of radius ``rounding``.
    ``committed`` is a cylinder's frame at the start of the step.
    """

    frame: Floats
    committed: Floats
    reference: int
    radius: float
    half_length: float
    half_width: float
    rounding: float


@device
def _entry(shape: Shape, before: Vector, y: float, z: float) -> tuple[float, float]:
    """Where a point that has passed through a cylinder within the step went in, or zeros."""
    offset = subtract(before, row(shape.committed, 3))
    a, b = dot(offset, row(shape.committed, 1)), dot(offset, row(shape.committed, 2))
    if a * y + b * z >= 0:
        return 0.0, 0.0
    length = math.hypot(y - a, z - b)
    u, v = (y - a) / length, (z - b) / length
    aside = a * v - b * u
    if abs(aside) >= shape.radius:
        return 0.0, 0.0
    back = math.sqrt(shape.radius**2 - aside**2)
    return aside * v - back * u, -aside * u - back * v


@device
def _gap(shape: Shape, points: Points, p: int) -> tuple[float, Vector, Vector, Vector]:
    """The gap, its gradient, and two vectors whose squares add up to its second derivative.

    A point that has passed through a cylinder is behind the plane that touches it at its entry.
    """
    point = one.position(points, p, 0)
    first, second, third = row(shape.frame, 0), row(shape.frame, 1), row(shape.frame, 2)
    offset = subtract(point, row(shape.frame, 3))
    y, z = dot(offset, second), dot(offset, third)
    if shape.radius:
        a, b = _entry(shape, one.position(points, p, 1), y, z)
        if a or b:
            normal, flat = mix(a / shape.radius, second, b / shape.radius, third), (0.0, 0.0, 0.0)
            return dot(offset, normal) - shape.radius, normal, flat, flat
        distance = math.hypot(y, z) + 1e-100
        normal = mix(y / distance, second, z / distance, third)
        return (
            distance - shape.radius,
            normal,
            scale(distance**-0.5, cross(first, normal)),
            scale(0.0, first),
        )
    y = math.copysign(max(abs(y) - shape.half_length, 0.0), y) / shape.rounding
    z = math.copysign(max(abs(z) - shape.half_width, 0.0), z) / shape.rounding
    gap, bend = dot(offset, first) + (y * y + z * z) * shape.rounding / 2, shape.rounding**-0.5
    return (
        gap,
        add(first, mix(y, second, z, third)),
        scale(bend * (y != 0), second),
        scale(bend * (z != 0), third),
    )


@kernel
def distances(points: Points, shape: Shape, found: Floats) -> None:
    """For each point: no more than its distance from the obstacle, then the normal there."""
    for p in range(len(found)):
        gap, normal, _, _ = _gap(shape, points, p)
        length = math.sqrt(dot(normal, normal))
        found[p, 0] = gap / length
        for i in range(3):
            found[p, 1 + i] = normal[i] / length


@device
def _turn_with_reference(touch: Touch, count: int, force: Vector) -> None:
    """The force's direction turns with the last node."""
    rates = touch.rates
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        for column in range(6 * count):
            rates[3, column] = rates[j, column] * force[k] - rates[k, column] * force[j]
            rates[4, column] = column == 6 * count - 3 + i
        one.add_both_ways(touch, count, 1.0, 3, 4)


@kernel
def evaluate(points: Points, chosen: Ints, shape: Shape, job: Job, touch: Touch) -> bool:
    """Add the forces and any tangent of the chosen points. Says whether the matrix had room."""
    room = True
    for p in chosen:
        point = one.position(points, p, 0)
        gap, normal, u, v = _gap(shape, points, p)
        points.report[p, GAP] = gap = gap + points.relief[p]
        if gap >= 0 and not (job.small or points.closed[p]):
            continue
        count = one.begin(points, p, touch)
        if shape.reference >= 0:
            count = one.join(
                touch, count, shape.reference, -1.0, subtract(point, row(shape.frame, 4))
            )
        if job.small:
            points.report[p, GAP] = gap = gap * (not job.fixed) + dot(
                normal, one.moved(job, touch, count, 0.0)
            )
        force, stiffness = one.press(points, p, job, gap)
        if not stiffness:
            continue
        one.set_moduli(touch, normal, stiffness * job.material, 0.0)
        for i in range(3 * job.stress):
            add_at(touch.moduli[i], 0, -force, mix(u[i], u, v[i], v))
        one.apply(points, p, job, touch, count, scale(force, normal))
        if job.stress and shape.reference >= 0:
            _turn_with_reference(touch, count, scale(force, normal))
        room &= one.finish(job, touch, count)
        length = math.sqrt(dot(normal, normal))
        points.report[p, NORMAL] = force * length
        if job.friction:
            room &= one.rub(points, p, job, touch, count, scale(1 / length, normal))
    return room
