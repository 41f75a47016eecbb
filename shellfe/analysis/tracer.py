"""Takes one step along an equilibrium path at a time, under the three guards of a true peak.

1. The count of negative pivots may change only at a limit point. Otherwise the step crossed a
   bifurcation or landed on another branch: it is cut back, and the stable branch is taken.
2. A yielding structure keeps dissipating. Once it yields much, plastic flow itself controls the
   step (after Gutierrez, 2004), which passes snap-backs and cannot turn into elastic unloading.
3. A step over a maximum is repeated until the load cannot have been noticeably higher inside it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from shellfe._arrays import Floats
from shellfe.analysis import stability
from shellfe.analysis.evidence import DEEP
from shellfe.analysis.newton import Advice, Corrected, correct
from shellfe.analysis.options import PathOptions
from shellfe.analysis.solver import Iterate, Point, Solver
from shellfe.analysis.stepping import PEAK_TOLERANCE, Gauge, Heading, heading, hidden_peak
from shellfe.analysis.targets import Prediction, Targets
from shellfe.elements import layout as at

_GROWTH = 2.0
_FALLING_GROWTH = 4.0
_REJECTED_OVERRUN = 2.5
_STRAYED = 0.55  # the bend of a step with that overrun
_CUT = 0.35
_MOST_FAILURES = 3, 8  # without and with contact
_MOST_TRIES = 30
_SHORTEST = 1e-7  # of the motion so far
_NEAR_BIFURCATION = 0.01  # of the load: close enough to look for the stable branch
_AT_BIFURCATION = 1.5e-3  # close enough to call it the peak
_SMALL_SNAP = 0.005  # of the load
_EASY_ERROR = 450.0  # of a predictor, in tolerances: beyond it iterations grow costly
_PLASTIC_SHARE = 0.05  # of a step's work, from which plastic flow controls the next step


@dataclass(frozen=True, eq=False)
class Stage:
    """An accepted point, with all that the next step needs to know."""

    point: Point
    ahead: Heading
    length: float
    highest: float
    flow: Floats | None = None  # the forces of the last step's plastic strains, if they control
    stress_rate: Floats | None = None  # along the path, as long as nothing has yielded
    peaked: bool = False
    unstable_at: float = math.inf  # the distance to a point found unstable
    doubtful: bool = False  # only one iterate was unstable, which shortens only one step
    jumped: bool = False
    snapped: bool = False  # it has jumped before, so a step that fails has likely met another snap
    may_jump: bool = True

    @property
    def rising(self) -> bool:
        """Whether the load grows along the path."""
        return self.ahead.slope > 0


class Tracer:
    """Steps along the path of a solver's system."""

    def __init__(self, solver: Solver, options: PathOptions, targets: Targets) -> None:
        self.solver, self.options, self.targets = solver, options, targets
        self.gauge = Gauge(solver, options)
        self._forced, self._driven = not solver.moved.any(), solver.driven
        self._fixed_travel = self._forced and options.control != "load"

    def begin(self, start: Point) -> Stage:
        """The stage at the start of a path."""
        sense = 1.0
        if self.options.control == "displacement":
            gap = self.targets.farthest - self.targets.displacement(start)
            sense = math.copysign(1.0, gap * self.targets.change(start.tangent))
        ahead = heading(self.solver, start, sense, None)
        length, rate = self.gauge.first_step(start, ahead, self.options.critical_factor)
        return Stage(start, ahead, length, 0.0, stress_rate=rate)

    def take_up(self, first: Stage, previous: Point, point: Point, yielded: bool) -> Stage:
        """The stage at a point found elsewhere, whose tangent the solver has just factorised."""
        rate = None if yielded else first.stress_rate
        return self._stage(replace(first, point=previous, stress_rate=rate), point)

    def step(self, stage: Stage) -> Stage | None:
        """The next stage, or none if no equilibrium could be found."""
        solver, here, length, failures = self.solver, stage.point, stage.length, 0
        if stage.stress_rate is not None:
            length = min(length, self.gauge.to_first_yield(here, stage.stress_rate))
            solver.felt_strength |= length < stage.length
        beyond: Point | None = None  # a later point of this path, from a step that was too long
        for tries in range(_MOST_TRIES):
            if length < _SHORTEST * solver.norm(here.position):
                break
            control = self._control(stage, by_flow=failures % 3 != 2)
            guess = self.targets.predict(here, stage.ahead, length, control, stage.highest)
            length = min(length, 1.2 * solver.norm(guess.step))
            advice = self._advice(stage, guess, beyond, patient=tries < _MOST_TRIES // 3)
            advice.hasty, advice.neutral = not failures, stage.snapped
            trial = guess.step, guess.load, guess.control
            found = correct(solver, here, *trial, exact=guess.lands, advice=advice)
            if advice.failure != "diverged":
                if advice.failure == "unstable" and stage.rising:
                    stage = replace(
                        stage, unstable_at=length, doubtful=stage.unstable_at == math.inf
                    )
                length *= 0.45 if advice.failure == "unstable" else _CUT
                continue
            following = None if found is None else self._stage(stage, found.point)
            if found is None or following is None or self._turned_back(stage, following):
                descends = failures == 1 or (stage.snapped and not failures and found is None)
                if descends and (landed := self._descend(stage, guess, advice.nearest, length)):
                    return landed
                length, failures = _CUT * length, failures + 1
                if failures > _MOST_FAILURES[solver.system.touched]:
                    break
                continue
            verdict = self._judge(stage, following, patient=tries < _MOST_TRIES // 3)
            if isinstance(verdict, Stage):
                if verdict.point is not found.point:
                    return verdict
                return self._eased(verdict, found, following.length, failures, beyond)
            if self._unexpected(following):
                stage = replace(
                    stage, unstable_at=length if stage.rising else math.inf, doubtful=False
                )
            elif following.rising != stage.rising and not failures:
                beyond = found.point
                stage = replace(stage, ahead=heading(solver, here, stage.ahead.slope, beyond))
            length *= verdict
        return self._rescue(stage)

    def _advice(
        self, stage: Stage, guess: Prediction, beyond: Point | None, patient: bool
    ) -> Advice:
        """A long step that would be rejected is given up as soon as that shows."""
        solver, here, direction = self.solver, stage.point, stage.ahead.direction
        advice = Advice(direction * float((solver.metric * guess.step) @ direction))
        advice.stale = solver.basis is not here.basis and not (
            beyond and solver.basis is beyond.basis
        )
        advice.falling = not stage.rising and here.negatives > 0 and bool(self.options.stop_ratio)
        gap = abs(guess.load - here.load) / max(stage.highest, abs(guess.load), 1e-300)
        if patient and gap > _NEAR_BIFURCATION * min(self.options.step_scale, 1.0):
            advice.bend = _STRAYED * self.options.step_scale
            if self._guards(stage) and stage.rising and not here.negatives:
                advice.negatives = 1
        return advice

    def _guards(self, stage: Stage) -> bool:
        options = self.options
        return options.follow_stable_branch and bool(options.stop_ratio or not stage.peaked)

    def _eased(
        self, stage: Stage, found: Corrected, taken: float, failures: int, beyond: Point | None
    ) -> Stage:
        """Shorten the next step after a hard one, or aim it at a point already known."""
        if beyond is not None and stage.rising:
            distance = self.solver.norm(beyond.position - stage.point.position)
            ahead = heading(self.solver, stage.point, 1.0, beyond)
            return replace(stage, ahead=ahead, length=min(distance, _GROWTH * taken))
        error = found.first_error * self.options.tolerance / 1e-4
        growth = max((_EASY_ERROR / max(error, 1.0)) ** (1 / 3), 0.8)
        if failures or found.factorisations > 3:
            growth = min(growth, 1.1)
        return replace(stage, length=min(stage.length, growth * taken))

    def _control(self, stage: Stage, by_flow: bool) -> Floats | None:
        if self.options.control != "arc-length":
            return self.targets.gauge if self.options.control == "displacement" else None
        if stage.flow is not None and by_flow:
            return stage.flow
        normal: Floats = self.solver.metric * stage.ahead.direction
        return normal

    def _stage(self, stage: Stage, new: Point, forward: Floats | None = None) -> Stage:
        """Find the way on from a new point, whose tangent the solver has just factorised."""
        solver, here = self.solver, stage.point
        step, flow = new.position - here.position, None
        work = (
            abs(
                new.load * (solver.push @ step)
                - (new.load - here.load) * (solver.push @ new.position)
            )
            / 2
        )
        # Heat makes steel flow without any motion, so its flow shows the way only once unstable.
        guides = self._forced and (new.negatives or not solver.system.structure.live.heat)
        if guides and new.dissipation > _PLASTIC_SHARE * work > 0:
            with solver.system.deferring_contact():
                frozen = solver.balance(new.poses, new.before, new.load, frozen=True)
            flow = new.balance.residual - frozen.residual
        through = None if forward is not None else here
        if self.options.control == "displacement" and self.targets.gauge is not None:
            forward = self.targets.gauge * self.targets.change(step)
        elif forward is None:
            forward = solver.metric * step if flow is None else flow
        sense = 1.0 if self.options.control == "load" else math.copysign(1.0, forward @ new.tangent)
        ahead = heading(solver, new, sense, through)
        rate = None
        if stage.stress_rate is not None and not new.dissipation:
            rate = (new.summary[at.MISES] - here.summary[at.MISES]) / solver.norm(step)
        return Stage(
            point=new,
            ahead=ahead,
            length=solver.norm(step),
            highest=max(stage.highest, new.load),
            flow=flow,
            stress_rate=rate,
            peaked=stage.peaked or sense < 0,
            snapped=stage.snapped,
        )

    def _turned_back(self, stage: Stage, following: Stage) -> bool:
        """Whether a step found stable unloading, and not the falling branch."""
        here, new = stage.point, following.point
        if self.options.control != "arc-length" or new.load > here.load:
            return False
        return new.negatives == 0 and not following.rising and (stage.rising or here.negatives > 0)

    def _unexpected(self, following: Stage) -> bool:
        return following.point.negatives > (not following.rising)

    def _judge(self, stage: Stage, following: Stage, patient: bool) -> Stage | float:
        """Accept a converged step, or give the share of it to try instead."""
        here, new, options = stage.point, following.point, self.options
        station = self.targets.station(stage.highest)
        if new.load > station * (1 + 1e-9):
            return min((station - here.load) / (new.load - here.load) * 1.1, 0.95)
        overrun = self.gauge.overrun(here, new, stage.ahead, stage.highest)
        scale = max(abs(new.load), stage.highest)
        gap = max(abs(new.load - here.load), following.length * abs(stage.ahead.slope)) / scale
        small = gap < _AT_BIFURCATION and following.length < 0.02 * self.solver.norm(new.position)
        if overrun > _REJECTED_OVERRUN and patient and not small:
            return max(1 / overrun, 0.2)

        guarded = self._guards(stage)
        if guarded and self._unexpected(following) and (stage.rising or following.rising):
            if stage.rising and not here.negatives:
                return self._branch(stage, following, gap if patient else min(gap, _AT_BIFURCATION))
            return self._settle(stage, new.position - here.position, new.load) or following
        if where := self._hidden_extreme(stage, following, scale, patient):
            return min(max(where, 0.15), 0.85)
        if guarded and options.stop_ratio and self._snaps_back_elastically(stage, following):
            landed = stage.may_jump and self._jump(
                stage, 0.003, min(options.stop_ratio, DEEP) * scale
            )
            if landed and landed.rising:
                return landed
            following = replace(following, may_jump=False)
        return self._sized(stage, following, overrun)

    def _hidden_extreme(
        self, stage: Stage, following: Stage, scale: float, patient: bool
    ) -> float | None:
        """The share of a step at which it may hide a peak, or a trough that would end the path."""
        here, new = stage.point, following.point
        first, last = (following.length * each.ahead.slope for each in (stage, following))
        rise, allowed = new.load - here.load, PEAK_TOLERANCE * min(self.options.step_scale, 1.0)
        if self._driven and patient:
            rise, scale = new.support_force - here.support_force, abs(here.support_force)
            first, last = first * here.support_stiffness, last * new.support_stiffness
        elif first < 0 < last and patient:
            depth, where = hidden_peak(-rise, -first, -last)
            above = min(here.load, new.load) - (self.options.stop_ratio or -math.inf) * scale
            return where if max(above, allowed * scale) < depth and above > 0 else None
        excess, where = hidden_peak(rise, first, last)
        return where if first > 0 > min(last, rise) and excess > allowed * scale else None

    def _sized(self, stage: Stage, following: Stage, overrun: float) -> Stage:
        """Choose the length of the next step."""
        taken, ahead = following.length, following.ahead
        growth = _GROWTH if following.rising else _FALLING_GROWTH
        length = taken * min(max(1 / max(overrun, 1e-9), 0.5), growth)
        if overrun < 0.5:
            length = max(length, min(stage.length, taken / max(overrun, 1e-9)))
        critical = self.options.critical_factor
        if critical and following.rising and following.point.load < 0.9 * critical:
            length = min(length, 0.6 * (critical - following.point.load) / ahead.slope)
        if following.rising and ahead.load_curvature < 0 and following.stress_rate is None:
            to_peak = -ahead.slope / (2 * ahead.load_curvature)
            length = min(length, max(1.5 * to_peak, 0.6 * taken))
        remaining = stage.unstable_at - taken
        if 0.05 * taken < remaining < math.inf and not stage.doubtful:
            near = remaining * ahead.slope < _NEAR_BIFURCATION * following.point.load
            length = min(length, remaining if near else remaining / 2)
            return replace(following, length=length, unstable_at=remaining)
        return replace(following, length=length)

    def _branch(self, stage: Stage, unstable: Stage, gap: float) -> Stage | float:
        """Close in on a bifurcation, and leave it along the stable branch."""
        solver, here, new = self.solver, stage.point, unstable.point
        if gap > _NEAR_BIFURCATION * min(self.options.step_scale, 1.0) and gap > _AT_BIFURCATION:
            return 0.5
        step, landed = new.position - here.position, None
        if self.options.control == "arc-length":
            mode = stability.unstable_mode(solver, fixed_travel=self._forced)
            mode = stability.nudge(solver, new, mode)
            mode *= math.copysign(1.0, (solver.metric * mode) @ stage.ahead.direction)
            control = solver.metric * mode
            if found := correct(solver, here, step + mode, new.load, control):
                landed = self._stage(stage, found.point, control)
        if landed is None or self._unexpected(landed) or landed.point.load < 0.99 * here.load:
            floor = -math.inf if gap <= _AT_BIFURCATION else here.load
            landed = self._settle(stage, step, new.load, floor)
        if landed is None:
            return 0.4
        if gap > _AT_BIFURCATION and not (landed.rising and landed.point.load > here.load):
            return 0.5
        return replace(landed, length=max(landed.length, unstable.length))

    def _snaps_back_elastically(self, stage: Stage, following: Stage) -> bool:
        travel = float(self.targets.work @ (following.point.position - stage.point.position))
        return self._fixed_travel and not following.rising and travel < 0 and following.flow is None

    def _settle(
        self, stage: Stage, step: Floats, load: float, floor: float = -math.inf
    ) -> Stage | None:
        poses = self.solver.system.move(stage.point.poses, step)
        return self._settle_from(stage, Iterate(step, load, poses), floor)

    def _settle_from(self, stage: Stage, trial: Iterate, floor: float) -> Stage | None:
        solver = self.solver
        landed = stability.settle(
            solver, stage.point, trial, fixed_travel=self._fixed_travel, floor=floor
        )
        if landed is None:
            return None
        following = self._stage(
            stage, landed, solver.push if self._fixed_travel else landed.tangent
        )
        length = min(following.length, 0.05 * solver.norm(landed.position))
        return replace(following, jumped=True, snapped=True, length=length)

    def _jump(self, stage: Stage, share: float, floor: float = -math.inf) -> Stage | None:
        """Add a share to the travel, and let the structure settle."""
        solver, here = self.solver, stage.point
        solver.return_to(here)
        if not self._fixed_travel:
            rise = min(share * here.load, self.targets.station(stage.highest) - here.load)
            return self._settle(stage, rise * here.tangent, here.load + rise)
        motion = solver.solve(solver.push, absolute=True)
        motion *= share * abs(solver.push @ here.position) / (solver.push @ motion)
        return self._settle(stage, motion, here.load, floor)

    def _descend(
        self, stage: Stage, guess: Prediction, nearest: Iterate | None, length: float
    ) -> Stage | None:
        """The step found by lowering the energy, which soft modes cannot throw off.

        It sets out from the iterate ``nearest`` to equilibrium, if that has about the right travel.
        """
        here, work = stage.point, self.targets.work
        travel, rise = float(work @ guess.step), guess.load - here.load
        if not self._fixed_travel or guess.lands or travel <= 0:
            return None
        if here.negatives != (not stage.rising) or not (stage.rising or stage.snapped):
            return None
        floor = here.load
        if not stage.rising:  # a deeper fall is a snap, which steps should trace
            floor += 2 * min(rise, 0) - _SMALL_SNAP * stage.highest
        if nearest and 0.5 * travel < work @ nearest.step < 1.5 * travel:
            landed = self._settle_from(stage, nearest, floor)
        else:
            landed = self._settle(stage, guess.step, guess.load, floor)
        if landed is None or not floor < landed.point.load < self.targets.station(stage.highest):
            return None
        onward = landed.rising if stage.rising else landed.point.load < here.load
        return replace(landed, length=length, jumped=False) if onward else None

    def _rescue(self, stage: Stage) -> Stage | None:
        """Where no step converges, the path has a corner or a snap too sharp to follow."""
        if not stage.point.load or (self.options.control == "load" and self._forced):
            return None
        return self._jump(stage, 0.002) or self._jump(stage, 0.02)

    def first_yield(self, stage: Stage, new: Point) -> float:
        """The load factor at first yield, from elastic stresses at the two ends of a step.

        The predictor's error overstates them at the predicted end, and plastic flow at the true
        one, so the later of the two estimates is the better.
        """
        solver, here, estimates = self.solver, stage.point, []
        step, rise = stage.ahead.ahead(solver.norm(new.position - here.position))
        before, flowed = here.summary[at.MISES], new.summary[at.FLOW] > 0
        ends = (solver.system.move(here.poses, step), rise), (new.poses, new.load - here.load)
        for poses, change in ends:
            with solver.system.deferring_contact():
                solver.balance(poses, here.state, here.load, frozen=True)
            growth = np.maximum(solver.system.summary()[at.MISES] - before, 1e-100)
            shares = ((self.gauge.strength - before) / growth)[flowed]
            estimates.append(here.load + float(np.clip(shares.min(), 0, 1)) * change)
        return min(max(estimates), max(here.load, new.load))
