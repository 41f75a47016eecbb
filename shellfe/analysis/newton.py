"""Equilibrium iterations: Newton's method, with secant updates between factorisations.

A straight correction stretches a thin wall that it turns, and the false stresses spoil the next
tangent. So a tangent takes the strains that are linear in the last correction: the mixed
integration point method of Magisano, Leonetti and Garcea. The forces are always the true ones.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from shellfe._arrays import Floats
from shellfe._compiled.jit import kernel
from shellfe.analysis.solver import Iterate, Point, Solver
from shellfe.linalg.factor import SingularMatrix
from shellfe.model.joints.assembly import FirstTouch

_MOST_ITERATIONS = 40
_MOST_FACTORISATIONS = 7
_LANDING = 0.1  # of the tolerance, for a step that lands on a value asked for
_MOST_WILD = 2  # corrections larger than the step itself
_LEAST_RESPONSE = 0.05  # an update that divides by less is left out
_WORTH_WAITING = 7  # iterations: if more remain at the present rate, factorising is cheaper
_FAR = 0.02  # a predictor with larger relative forces out of balance needs its own factor
_MIXED = 0.02  # of the step: after a longer correction, a tangent takes extrapolated strains
_MISLED = 2.0
_SETTLED = 0.05  # of the step: after a shorter correction, the point's own factor is formed
_NEAR = 0.05, 0.25  # of the step: how far from the point that may be; on a falling branch
_AT_POINT = 0.02  # of that distance, for a factor whose count of negative pivots is news
_PROBE = 1e-5  # of the step, for a difference quotient
_ASIDE = 0.06  # a tangent that its correction turns by more would mislead the next step
_STALLED = 3  # factorisations, after which corrections must have halved
_CYCLE = 1.1  # three first corrections within this ratio go round in a circle
_OVERSHOOT = 0.5  # a correction is shortened if the slope along it reverses by this share


@kernel
def _add_multiple(vector: Floats, factor: float, other: Floats) -> None:
    for i in range(len(vector)):
        vector[i] += factor * other[i]


def _add_update(vector: Floats, column: Floats, row: Floats) -> None:
    _add_multiple(vector, float(row @ vector), column)


class _Inverse:
    """The inverse of the factorised tangent, with Broyden's updates, which need no more solves.

    They do not assume symmetry, so they also make up for what the symmetric tangent leaves out
    under follower pressures and moments about fixed axes.
    """

    def __init__(self, solver: Solver) -> None:
        self._solver, self._tangent = solver, solver.tangent.copy()
        self._updates: list[tuple[Floats, Floats]] = []
        self._latest: tuple[Floats, float] | None = None

    def correction(
        self, residual: Floats, load: float, control: Floats | None, move: Floats | None
    ) -> tuple[Floats, float]:
        """The next motion and change of load factor. ``move`` is the motion since the last call."""
        motion = self._solver.solve(residual)
        for column, row in self._updates:
            _add_update(motion, column, row)
        if self._latest is not None and move is not None:
            old_motion, old_load = self._latest
            response = old_motion - motion + (load - old_load) * self._tangent
            row = self._solver.metric * move
            if abs(own := float(row @ response)) > _LEAST_RESPONSE * float(row @ move):
                column = (move - response) / own
                self._updates.append((column, row))
                _add_update(motion, column, row)
                _add_update(self._tangent, column, row)
        self._latest = motion, load
        change = 0.0 if control is None else -float((control @ motion) / (control @ self._tangent))
        return motion + change * self._tangent, change


@dataclass(frozen=True, eq=False)
class Corrected:
    """A point found, with the predictor's error in multiples of the tolerance, and the effort."""

    point: Point
    first_error: float
    factorisations: int


@dataclass(eq=False)
class Advice:
    """What the tracer knows of a step, and learns from one that is given up.

    ``linear`` is the predictor's part along the tangent. Iterations that end up at more than
    ``bend`` from it, or with more than ``negatives`` negative pivots, are not worth finishing.
    """

    linear: Floats
    stale: bool = False  # the kept factor belongs to no point nearby
    falling: bool = False
    hasty: bool = True  # a shorter step is still likely to do better than more iterations
    neutral: bool = False  # buckles may slide along the walls, and then the motion never settles
    bend: float = math.inf
    negatives: float = math.inf
    failure: Literal["diverged", "strayed", "unstable"] = "diverged"
    nearest: Iterate | None = None  # to equilibrium


def _too_slow(errors: list[float]) -> bool:
    return len(errors) > 2 and errors[-1] * (errors[-1] / errors[-3]) ** (_WORTH_WAITING / 2) > 1


class _Iteration:
    def __init__(
        self, solver: Solver, start: Point, step: Floats, load: float, state: Floats, frozen: bool
    ) -> None:
        self._solver, self._start, self._state, self._frozen = solver, start, state, frozen
        self._step, self._load, self._poses = step, load, solver.system.move(start.poses, step)
        self._balance = solver.balance(self._poses, state, load, frozen)
        self._extrapolation: tuple[Floats, Floats] | None = None
        self._anchor: Floats | None = None  # the step at which a factor was formed that may count
        self._first_moves: list[float] = []  # the size of the first correction with each factor
        self._doubts, self._near = 0, _NEAR[0]

    @property
    def _patience(self) -> int:
        return 2 if self._solver.system.touched else 1

    def run(self, control: Floats | None, goal: float, advice: Advice | None) -> Corrected | None:
        solver, reach = self._solver, self._solver.norm(self._step)
        allowed = solver.motion_allowed(reach, self._start.position)
        first_error, inverse, move = solver.error(self._balance), _Inverse(solver), None
        errors: list[float] = []
        refresh, wild, size, least = solver.basis is None, 0, reach, math.inf
        if advice:
            self._extrapolation = self._start.poses, advice.linear
            self._near = _NEAR[advice.falling]
            refresh |= advice.stale or first_error > _FAR / solver.tolerance
        for _ in range(_MOST_ITERATIONS * self._patience):
            if refresh:
                if not self._refresh(advice, size):
                    return None
                errors, inverse = [], _Inverse(solver)
            solver.counts["iterations"] += 1
            motion, change = inverse.correction(self._balance.residual, self._load, control, move)
            size = solver.norm(motion)
            if refresh:
                self._first_moves.append(size)
            drift = abs(change) / solver.load_allowed(self._load, self._start) if change else 0.0
            error = solver.error(self._balance)
            errors.append(max(error, size / allowed, drift) / goal)
            if not math.isfinite(errors[-1] + size):
                return None
            if errors[-1] <= 1 or (refresh and error <= goal and self._slides(advice, size, reach)):
                poor = len(errors) > _WORTH_WAITING and not solver.flowing  # so is its tangent
                point = self._point(0.0 if poor else reach, evaluated=not refresh)
                return Corrected(point, first_error, len(self._first_moves))
            if advice and error < least:
                advice.nearest, least = Iterate(self._step, self._load, self._poses), error
            if size > max(0.5 * reach, allowed) and not refresh:
                refresh = True
                continue
            if size > reach and control is None and self._yields_stably():
                reach, allowed = size, solver.motion_allowed(size, self._start.position)
            if size > reach > allowed:
                if (wild := wild + 1) > _MOST_WILD:
                    return None
                motion, change = motion * (reach / size), change * reach / size
            predictor = self._step, self._load, self._poses, self._balance
            first, origin, move = move is None, self._poses, self._advance(motion, change)
            if advice and first and not refresh and self._misled(first_error):
                self._step, self._load, self._poses, self._balance = predictor
                refresh, move = True, None
                continue
            self._extrapolation = (origin, move) if refresh or size > _MIXED * reach else None
            if advice and self._strays(advice, size):
                return None
            settled = size < _SETTLED * reach and (refresh or len(errors) > 1)
            # Where nothing has changed, a new factor would only lose what the updates have learnt.
            same = self._anchored(0.2 * reach) and not (solver.flowing or solver.system.kinked)
            slow = _too_slow(errors) and not (same and len(errors) < 2 * _WORTH_WAITING)
            refresh = slow or (settled and not self._anchored(reach))
        return None

    def _refresh(self, advice: Advice | None, size: float) -> bool:
        """Factorise here, unless the iterations so far show that to be in vain."""
        solver, moves = self._solver, self._first_moves
        stalled = len(moves) >= _STALLED * self._patience and min(size, moves[-1]) > 0.5 * min(
            moves[:-1]
        )
        stalled &= advice is not None and advice.hasty
        stalled |= len(moves) > 2 and max(moves[-3:]) < _CYCLE * min(moves[-3:])
        if stalled or len(moves) >= _MOST_FACTORISATIONS * self._patience:
            return False
        extrapolation = self._extrapolation if solver.system.finite else None
        solver.linearise(self._poses, self._state, self._load, self._frozen, extrapolation)
        self._anchor = self._step
        if advice and solver.factor.negative_pivots > advice.negatives:
            self._doubts += 1
            if self._doubts > 1:
                advice.failure = "unstable"
                return False
        return True

    def _slides(self, advice: Advice | None, size: float, reach: float) -> bool:
        """Whether a second new factor asks for only a little motion, which may be neutral."""
        again = advice is not None and advice.neutral and len(self._first_moves) > 1
        return again and size < _SETTLED * reach

    def _misled(self, first_error: float) -> bool:
        """Whether the old factor made things worse, as it does once long parts have turned."""
        return self._solver.error(self._balance) > _MISLED * max(first_error, 10.0)

    def _anchored(self, reach: float) -> bool:
        """Whether the kept factor was formed within a small share of the step from here."""
        anchor = self._anchor
        return anchor is not None and self._solver.norm(self._step - anchor) <= self._near * reach

    def _strays(self, advice: Advice, last_move: float) -> bool:
        solver, step = self._solver, self._step
        along = float((solver.metric * step) @ advice.linear) / solver.norm(advice.linear)
        length = solver.norm(step)
        aside = math.sqrt(max(length**2 - along**2, 0.0))
        if aside - last_move > advice.bend * length:
            advice.failure = "strayed"
        return advice.failure == "strayed"

    def _point(self, reach: float, evaluated: bool) -> Point:
        """Any change in the count of negative pivots is confirmed at the point itself."""
        solver, where = self._solver, (self._poses, self._state, self._load, self._frozen)
        found = self._poses, self._start.position + self._step, self._load, self._state
        changed = solver.factor.negative_pivots != self._start.negatives
        if self._anchored(reach * (_AT_POINT if changed else 1.0)):
            if not evaluated:
                solver.balance(*where)
            point = solver.point(*found, self._balance)
            if self._anchored(0.0) and not (solver.basis and solver.basis.extrapolation):
                return point
            if (tangent := self._own_tangent(reach)) is not None:
                return replace(point, tangent=tangent)
        solver.linearise(*where)
        return solver.point(*found, self._balance)

    def _own_tangent(self, reach: float) -> Floats | None:
        """The factor's tangent, corrected by the forces along it; none if it is far out."""
        solver, tangent = self._solver, self._solver.tangent
        if not tangent.any():
            return tangent
        rise = _PROBE * reach / solver.norm(tangent) * (-1) ** solver.factor.negative_pivots
        poses = solver.system.move(self._poses, rise * tangent)
        ahead = solver.balance(poses, self._state, self._load + rise, self._frozen)
        error = solver.solve(ahead.residual - self._balance.residual) / rise
        share = float((solver.metric * tangent) @ error) / solver.norm(tangent) ** 2
        aside = solver.norm(error - share * tangent) / solver.norm(tangent)
        return tangent + error / (1 - share) if -2 < share < 0.7 and aside < _ASIDE else None

    def _yields_stably(self) -> bool:
        """If so, a step to a given load may be any number of times longer than was predicted."""
        return self._solver.flowing and not self._solver.factor.negative_pivots

    def _advance(self, motion: Floats, change: float) -> Floats:
        """Make a correction, or the share of it that lowers the energy, and return the motion.

        Points that switch between flowing and unloading make the whole of it overshoot.
        """
        solver, share = self._solver, 1.0
        pushed = change * float(motion @ solver.push)
        first = float(motion @ self._balance.residual) + pushed
        for last in (False, False, True):
            poses, load = (
                solver.system.move(self._poses, share * motion),
                self._load + share * change,
            )
            balance = solver.balance(poses, self._state, load, self._frozen)
            slope = float(motion @ balance.residual) + (1 - share) * pushed
            kinked = solver.flowing or solver.system.kinked
            if last or first <= 0 or slope > -_OVERSHOOT * first or not kinked:
                break
            share *= max(first / (first - slope), 0.1)
        self._poses, self._load, self._balance = poses, load, balance
        self._step = self._step + share * motion
        return share * motion


def correct(
    solver: Solver,
    start: Point,
    step: Floats,
    load: float,
    control: Floats | None,
    *,
    state: Floats | None = None,
    frozen: bool = False,
    exact: bool = False,
    advice: Advice | None = None,
) -> Corrected | None:
    """Iterate from a predicted step and load factor to equilibrium, or give up.

    Corrections are normal to ``control``; without one the load factor stays. The tangent is
    factorised once the iterations have settled, so that one factor both finishes them and gives
    the point's count of negative pivots. Contact that has never pressed is looked at only in the
    point found; if it presses there, the step is made again.
    """
    committed = start.state if state is None else state
    while True:
        try:
            with np.errstate(all="ignore"), solver.system.deferring_contact():
                return _Iteration(solver, start, step, load, committed, frozen).run(
                    control, _LANDING if exact else 1.0, advice
                )
        except SingularMatrix:
            return None
        except FirstTouch:
            solver.basis = None
