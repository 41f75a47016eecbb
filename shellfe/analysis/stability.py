"""Leaving an unstable state: its mode of instability, and descent to a stable equilibrium."""

from __future__ import annotations

import math

import numpy as np

from shellfe._arrays import Floats
from shellfe.analysis.solver import Iterate, Point, Solver
from shellfe.elements import layout as at
from shellfe.linalg.factor import SingularMatrix
from shellfe.model.system import Balance

_KRYLOV_VECTORS = 6
_MOST_ROUNDS = 60
_ITERATIONS_A_ROUND = 8
_LARGEST_TURN = 0.1  # radians, in one iteration


def unstable_mode(solver: Solver, *, fixed_travel: bool) -> Floats:
    """A motion along which the factorised tangent has negative stiffness, and little of it.

    With ``fixed_travel`` it does no work with the load. Eliminated unknowns are filled in.
    """
    weights, push, tangent = solver.weights, solver.push, solver.tangent
    free = np.ones(len(weights))
    free[solver.system.restraint.unknowns] = 0

    def flexibility(vector: Floats) -> Floats:
        forces = weights * vector
        motion = solver.solve(forces)
        if fixed_travel:
            motion -= tangent * ((tangent @ forces) / (tangent @ push))
        weighted: Floats = weights * free * motion
        return weighted

    # The two solves differ only by the negative pivots, so their difference starts the search well.
    forces = weights * free * np.random.default_rng(0).standard_normal(len(weights))
    vector: Floats = weights * free * (solver.solve(forces, absolute=True) - solver.solve(forces))
    basis, images = np.zeros((2, _KRYLOV_VECTORS, len(weights)))
    for k in range(_KRYLOV_VECTORS):
        for _ in range(2):
            vector = vector - (basis @ vector) @ basis
        basis[k] = vector / (np.linalg.norm(vector) or 1.0)
        vector = images[k] = flexibility(basis[k])
    lowest = np.linalg.eigh(basis @ images.T)[1][:, 0]
    return solver.system.expand(-(lowest @ images) / weights)


def nudge(solver: Solver, point: Point, mode: Floats) -> Floats:
    """The mode, at a size whose own shortening is a small share of the strain at a point."""
    structure = solver.system.structure
    young = np.array([material.E for material in structure.materials])[structure.material_index]
    strain = float(np.median(point.summary[at.MISES] / young + point.summary[at.PLASTIC]))
    turn = np.abs(mode.reshape(-1, 6)[:, 3:]).max()
    by_size = 10 * solver.norm(point.position) / solver.norm(mode)
    return mode * (min(math.sqrt(0.04 * strain) / turn, by_size) if turn else 1e-3 * by_size)


class _Descent:
    """Lowers the energy of a step from a committed point, at fixed travel or at fixed load.

    Associated plasticity gives each step a potential, so descent must end in a stable equilibrium:
    the one to which a structure in a stiff testing machine would jump.
    """

    def __init__(self, solver: Solver, start: Point, trial: Iterate, fixed_travel: bool) -> None:
        self.solver, self.start, self.fixed_travel = solver, start, fixed_travel
        self.step, self.load, self.poses = trial

    def run(self, floor: float) -> Point | None:
        solver, state = self.solver, self.start.state
        converged = False
        for number in range(_MOST_ROUNDS):
            self.balance = solver.linearise(self.poses, state, self.load)
            softening = self.fixed_travel and solver.push @ solver.tangent < 0
            stable = solver.factor.negative_pivots == softening
            if stable and converged:
                position = self.start.position + self.step
                return solver.point(self.poses, position, self.load, state, self.balance)
            if number > 1 and self.load < floor:
                return None
            if not stable:
                mode = nudge(
                    solver, self.start, unstable_mode(solver, fixed_travel=self.fixed_travel)
                )
                downhill = self.balance.residual if number else solver.metric * self.start.position
                self._search(math.copysign(1.0, downhill @ mode) * mode, exploring=True)
            converged = self._quasi_newton(absolute=not stable)
        return None

    def _quasi_newton(self, absolute: bool) -> bool:
        """A round of BFGS iterations on the kept factor. Says whether it reached equilibrium."""
        solver, push = self.solver, self.solver.push
        yielding = solver.solve(push, absolute=True) if absolute else solver.tangent
        pairs: list[tuple[Floats, Floats]] = []
        for _ in range(_ITERATIONS_A_ROUND):
            solver.counts["iterations"] += 1
            residual = self.balance.residual
            if self.fixed_travel:
                change = -float((yielding @ residual) / (yielding @ push))
                self.load, residual = self.load + change, residual + change * push
            forces, shares = residual.copy(), []
            for move, relief in reversed(pairs):
                shares.append((move @ forces) / (move @ relief))
                forces -= shares[-1] * relief
            motion = solver.solve(forces, absolute=absolute)
            if self.fixed_travel:
                motion -= yielding * ((push @ motion) / (push @ yielding))
            for (move, relief), share in zip(pairs, reversed(shares), strict=True):
                motion += move * (share - (relief @ motion) / (move @ relief))
            self.balance = Balance(residual, self.balance.reactions, self.balance.scale)
            small = solver.norm(motion) <= solver.motion_allowed(
                solver.norm(self.step), self.start.position
            )
            if small and solver.error(self.balance) <= 1:
                return True
            move = self._search(motion, exploring=False)
            if move @ (relief := residual - self.balance.residual) > 0:
                pairs.append((move, relief))
        return False

    def _search(self, direction: Floats, exploring: bool) -> Floats:
        """Move to near the lowest energy along a direction, judged by the slope alone."""
        solver, first = self.solver, float(self.balance.residual @ direction)
        longest = _LARGEST_TURN / max(np.abs(direction.reshape(-1, 6)[:, 3:]).max(), 1e-300)
        low, high, low_slope, high_slope, size = 0.0, math.inf, first, 0.0, min(1.0, longest)
        for _ in range(8):
            move = size * direction
            poses = solver.system.move(self.poses, move)
            balance = solver.balance(poses, self.start.state, self.load)
            slope = float(balance.residual @ direction)
            if slope <= 0 if exploring else abs(slope) <= 0.6 * first:
                break
            if slope > 0:
                low, low_slope = size, slope
            else:
                high, high_slope = size, slope
            if low >= longest:
                break
            share = min(max(low_slope / (low_slope - high_slope or 1.0), 0.2), 0.8)
            size = min(2.5 * size, longest) if high == math.inf else low + share * (high - low)
        self.poses, self.step, self.balance = poses, self.step + move, balance
        return move


def settle(
    solver: Solver, start: Point, trial: Iterate, *, fixed_travel: bool, floor: float = -math.inf
) -> Point | None:
    """The stable equilibrium downhill of a trial step; none if the load sinks below ``floor``."""
    try:
        with np.errstate(all="ignore"):
            return _Descent(solver, start, trial, fixed_travel).run(floor)
    except (SingularMatrix, np.linalg.LinAlgError):
        return None
