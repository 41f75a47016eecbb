"""Takes the steps of a deck in turn."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shellfe._arrays import Floats
from shellfe.analysis.linear import solve_linear
from shellfe.analysis.options import PathOptions
from shellfe.analysis.path import follow_path
from shellfe.analysis.results import PathResult, Step
from shellfe.analysis.steps import ramp
from shellfe.analysis.steps.deck_result import DeckResult, StepResult
from shellfe.analysis.steps.description import Deck, DeckStep
from shellfe.analysis.steps.free_motions import idle_supports
from shellfe.analysis.steps.imperfection import imperfect_mesh
from shellfe.analysis.steps.joining import Leg, joined
from shellfe.analysis.steps.modes import negative_factors, wanted_modes
from shellfe.analysis.steps.perturbation import solve_perturbation
from shellfe.analysis.supports import Unheld
from shellfe.errors import AnalysisError, InputError, Problem
from shellfe.model.connectors import LoadSlip
from shellfe.model.constraints import Support
from shellfe.model.shell_model import ShellModel

Listener = Callable[[DeckStep, Step | None], None]

_SMALL_ROTATION = 0.02
"""In radians: up to here, an arm that does not turn is out by 2 % of its length at most."""

_LARGEST_PLASTIC_STRAIN = 1.0
_SPARE_INCREMENTS = 2  # times those that a deck allows, since these may be shorter


def solve_deck(deck: Deck, *, threads: int = 1, on_step: Listener | None = None) -> DeckResult:
    """Solve the steps of a deck, up to the first that does not reach its end.

    ``on_step`` is called with a step and ``None`` as it begins, and then with each increment.
    A step that fails or is interrupted is returned as far as it got.
    """
    solve_source = functools.partial(solve_deck, threads=threads, on_step=on_step)
    mesh, warnings = imperfect_mesh(deck, solve_source)
    deck = replace(deck, model=replace(deck.model, mesh=mesh))
    sequence = _Sequence(deck, threads, on_step or (lambda *_: None))
    results = []
    for number in range(len(deck.steps)):
        results.append(_with_global_reactions(deck, sequence.take(number)))
        if not results[-1].completed:
            sequence.warn_of_failure(number, results[-1])
            break
    thickness = np.asarray(deck.model.thickness, dtype=float)
    return DeckResult(
        title=deck.title,
        mesh=mesh,
        thickness=np.full(
            len(mesh.elements), thickness.mean(axis=1) if thickness.ndim == 2 else thickness
        ),
        node_labels=deck.node_labels,
        steps=tuple(results),
        warnings=(*deck.warnings, *warnings, *sequence.warnings),
        interrupted=sequence.interrupted,
        program=deck.program,
    )


def _with_global_reactions(deck: Deck, result: StepResult) -> StepResult:
    def gathered(reactions: Floats) -> Floats:
        reactions = reactions.copy()
        for twin in deck._twins:
            reactions[twin.node] += reactions[twin.twin] @ twin.motion
            reactions[twin.twin] = 0
        return reactions

    if (linear := result.linear) is not None:
        return replace(result, linear=replace(linear, reactions=gathered(linear.reactions)))
    if (path := result.path) is not None:
        peak, final = gathered(path.reactions), gathered(path.final_reactions)
        return replace(result, path=replace(path, reactions=peak, final_reactions=final))
    return result


class _Sequence:
    """Holds the state that general steps pass on."""

    def __init__(self, deck: Deck, threads: int, listener: Listener) -> None:
        self._deck, self._threads, self._listener = deck, threads, listener
        self._base = ramp.Base.unloaded(model := deck.model)
        self._plastic = any(material.hardening for material in ramp.materials_of(model))
        curves = (value for each in model.connectors for value in vars(each).values())
        self._gaps = bool(model.contacts) or any(isinstance(value, LoadSlip) for value in curves)
        self.warnings: list[str] = []
        self.interrupted = False

    def take(self, number: int) -> StepResult:
        step = self._deck.steps[number]
        result = StepResult(
            name=step.name, kind=step.kind, completed=True, reason="solved", printed=step.printed
        )
        try:
            self._listener(step, None)
            try:
                return self._solve(step, number, result)
            except Unheld as fault:
                return self._solve(self._held_still(step, fault), number, result)
        except InputError as error:
            if number == 0:
                raise InputError(
                    Problem(p.message, p.key or "*STEP", p.place or step.place)
                    for p in error.problems
                ) from None
            return replace(result, completed=False, reason=str(error))
        except AnalysisError as error:
            return replace(result, completed=False, reason=str(error))
        except KeyboardInterrupt:
            self.interrupted = True
            return replace(result, completed=False, reason="interrupted")

    def warn_of_failure(self, number: int, result: StepResult) -> None:
        later = len(self._deck.steps) - number - 1
        skipped = (
            f"; the {later} after it {'was' if later == 1 else 'were'} not taken" if later else ""
        )
        self.warnings.append(f"{result.name} did not reach its end: {result.reason}{skipped}")

    def _solve(self, step: DeckStep, number: int, result: StepResult) -> StepResult:
        if step.kind == "buckle":
            return self._buckle(step, result)
        if step.kind == "perturbation" and step.base == "shape":
            model = self._preloaded(step, self._base, as_stresses=True)
            return replace(result, linear=solve_perturbation(model, self._threads))
        if step.kind == "perturbation":
            model = ramp.perturbed(self._base, step)
            return replace(result, linear=solve_linear(model, threads=self._threads))
        later = self._deck.steps[number:]
        if (
            self._plastic
            or self._gaps
            or any(s.large_displacements or s.kind == "riks" for s in later)
        ):
            return self._follow(step, result)
        model = ramp.at_stage(self._base, step)
        linear = solve_linear(model, threads=self._threads)
        self._base = ramp.Base(model, linear.displacements, linear.reactions, linear.stresses)
        return replace(result, linear=linear)

    def _held_still(self, step: DeckStep, fault: Unheld) -> DeckStep:
        """The step with supports against the motions that are free, if no load drives them."""
        model = replace(self._deck.model, supports=step.supports, loads=step.loads)
        added = idle_supports(model, fault, self._threads)
        names = (
            f"{s.directions} of node {self._deck.node_labels[np.ravel(s.nodes)[0]]}" for s in added
        )
        self.warnings.append(
            f"{step.name}: the supports leave the model free to move, though no load moves it; "
            f"{', '.join(names)} {'is' if len(added) == 1 else 'are'} held, and displacements are "
            "measured from there"
        )
        kept = tuple(Support(each.nodes, each.directions, 1.0) for each in added)
        stages = tuple(
            replace(stage, supports=(*stage.supports, *added), kept=(*stage.kept, *kept))
            for stage in (*step.stages, step)
        )
        return replace(step, stages=stages[:-1], supports=stages[-1].supports, kept=stages[-1].kept)

    def _preloaded(self, step: DeckStep, base: ramp.Base, *, as_stresses: bool) -> ShellModel:
        if base.yielded:
            self.warnings.append(
                f"{step.name}: the walls have yielded, but this step takes them to be elastic, as "
                "Abaqus does, under the stresses at their faces and mid-surface"
            )
        if (self._gaps or (as_stresses and base.model.connectors)) and base.stresses is not None:
            self.warnings.append(
                f"{step.name}: springs, gaps and contacts start afresh in this step, so their "
                "share in the preload is only approximate"
            )
        return ramp.preloaded(base, step, as_stresses=as_stresses)

    def _buckle(self, step: DeckStep, result: StepResult) -> StepResult:
        base = ramp.Base.unloaded(self._deck.model) if step.base == "nothing" else self._base
        as_stresses = ramp.needs_stresses(base)
        if base.state is not None and step.base == "shape" and not as_stresses:
            self.warnings.append(
                f"{step.name}: the preload's stresses come from a linear solution on the deformed "
                "shape"
            )
        if step.mode_supports is not None:
            stressed = solve_linear(ramp.perturbed(base, step), threads=self._threads)
            step = ramp.on_mode_supports(step, stressed)
        model = self._preloaded(step, base, as_stresses=as_stresses)
        buckling = wanted_modes(model, step, self._threads)
        if negative := negative_factors(model, step, buckling.factors[0], self._threads):
            self.warnings.append(
                f"{step.name}: the reversed load buckles the model sooner; Abaqus would first list "
                f"{negative} negative factor{'s' * (negative > 1)}"
            )
        asked = f" of {step.modes}" if math.isinf(step.highest_factor) else ""
        reason = f"found {len(buckling.factors)}{asked} modes"
        return replace(result, buckling=buckling, reason=reason)

    def _follow(self, step: DeckStep, result: StepResult) -> StepResult:
        start, legs, completed = self._base, [], True
        for stage in (*step.stages, step):
            base, end = self._base, ramp.at_stage(start, stage)
            motion = ramp.support_motion(base, end)
            path = self._path(step, ramp.ramp(base, end), moving=bool(motion.any()))
            legs.append(Leg(path, stage.time, motion))
            self.interrupted |= path.interrupted
            completed = (
                path.status != "not-converged" if step.kind == "riks" else _reached_one(path)
            )
            if not completed or self.interrupted or path.state is None:
                break
            yielded = base.yielded or bool(
                path.plastic_strain[-1].max() > path.plastic_strain[0].max()
            )
            self._base = ramp.Base(
                end,
                path.state.displacements,
                path.final_reactions,
                path.final_stresses,
                path.state,
                yielded,
            )
        path, travel = joined(legs)
        self._warn_of(step, path)
        reason = path.reason
        if not completed and path.failure_factor and not travel:
            what = "time" if step.stages else "change in load"
            share = f"{path.failure_factor:.4g} of the step's {what}"
            reason = f"the model carries only {share}"
            if not self._plastic:
                reason = f"the load peaks at {share}, and had not recovered when {path.reason}"
        completed = completed and not self.interrupted
        return replace(result, path=path, completed=completed, reason=reason, support_travel=travel)

    def _path(self, step: DeckStep, model: ShellModel, *, moving: bool) -> PathResult:
        def follow(options: PathOptions) -> PathResult:
            listener = functools.partial(self._listener, step)
            return follow_path(
                model, options, start=self._base.state, on_step=listener, threads=self._threads
            )

        options = PathOptions(
            large_displacements=step.large_displacements, max_plastic_strain=_LARGEST_PLASTIC_STRAIN
        )
        if step.kind == "riks":
            # Many decks count on their INC to end a path that has collapsed.
            options = _riks_options(step, options)
            allowed = _SPARE_INCREMENTS * max(step.increments, DeckStep.increments)
            path = follow(replace(options, max_steps=min(allowed, options.max_steps)))
            short = allowed < len(path.load_factors) <= options.max_steps
            return follow(options) if short and path.status == "no-peak" else path
        path = follow(replace(options, control="load", max_load_factor=1.0, stop_ratio=None))
        if _reached_one(path) or path.interrupted:
            return path
        # Load control stalls at a limit point. Arc length shows whether there is one.
        may_recover = moving or step.stabilized or not self._plastic
        ratio = None if may_recover else options.stop_ratio
        second = follow(replace(options, max_load_factor=1.0, stop_ratio=ratio))
        self.interrupted = second.interrupted
        return second if _reached_one(second) or second.failure_factor else path

    def _warn_of(self, step: DeckStep, path: PathResult) -> None:
        self.warnings += [f"{step.name}: {warning}" for warning in path.warnings]
        for node in self._deck.small_rotation_nodes if step.large_displacements else ():
            rotation = np.linalg.norm(path.displacements[:, node, 3:], axis=1)
            if rotation.max() > _SMALL_ROTATION:
                self.warnings.append(
                    f"{step.name}: node {self._deck.node_labels[node]} turns by "
                    f"{rotation.max():.2g} rad, but its *MPC keeps its first directions, and holds "
                    "for small rotations only; a coupling or a rigid body is exact"
                )


def _reached_one(path: PathResult) -> bool:
    return bool(path.load_factors[-1] > 1 - 1e-6)


def _riks_options(step: DeckStep, options: PathOptions) -> PathOptions:
    """The deck's own ends take the path through peaks; without any it ends past the first."""
    if step.max_load_factor is None and step.end_displacement is None:
        return options
    return replace(
        options,
        stop_ratio=None,
        max_load_factor=step.max_load_factor or math.inf,
        monitor=step.monitor,
        end_displacement=step.end_displacement,
    )
