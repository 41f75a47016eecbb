"""The computed results on which a paper's statistics, figures and findings rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol, TypeAlias

from shellfe.studies.exhibits import Chart, Exhibits, Finding, Table, Verdict

if TYPE_CHECKING:
    import pandas as pd

    from shellfe._arrays import Floats
    from shellfe.members.results.run_result import RunResult
    from shellfe.studies.study_result import StudyResult

Judgement: TypeAlias = tuple[bool, str]

MEAN_TOLERANCE = 0.05
"""A published mean of ratios holds if the computed one is within this share of it."""

_SHARE_NEEDED = 0.9


class Missing(Exception):
    """What an exhibit or a finding needs has not been computed."""


class Published(Protocol):
    """The part of a ``Paper`` that its evidence is read with."""

    @property
    def series(self) -> tuple[str, ...]: ...
    @property
    def groups(self) -> Mapping[str, str]: ...
    @property
    def ratios(self) -> Callable[[pd.DataFrame], pd.DataFrame]: ...
    def table(self, name: str = ...) -> pd.DataFrame: ...


@dataclass(frozen=True, eq=False)
class Evidence:
    """A paper beside what was computed.

    ``rows`` has every published row. Its inputs and labels keep their names, its other columns
    start with ``published_``, and the columns of ``results.csv`` follow, empty where not run.
    """

    paper: Published
    rows: pd.DataFrame
    study: StudyResult
    analyses: Mapping[str, StudyResult]

    def some(self, query: str = "") -> pd.DataFrame:
        """The rows that match a query and have a failure load, with the paper's ratios."""
        rows = self._matching(query).dropna(subset="Pu_kN")
        if rows.empty:
            raise Missing("none of the columns that it needs has a computed failure load")
        return self.paper.ratios(rows)

    def most(self, query: str = "") -> pd.DataFrame:
        """The same, but nine in ten of the matching rows must have one."""
        wanted, rows = len(self._matching(query)), self.some(query)
        if len(rows) < _SHARE_NEEDED * wanted:
            raise Missing(f"only {len(rows)} of the {wanted} columns that it needs were computed")
        return rows

    def analysis(self, name: str) -> StudyResult:
        """One of the paper's other analyses, if it has been run to its end."""
        result = self.analyses.get(name)
        if result is None or (result.frame["status"] == "pending").any():
            raise Missing(f"it needs the analysis {name!r}, which runs only with the whole study")
        if broken := int(result.frame["status"].isin(("invalid", "failed")).sum()):
            raise Missing(f"{broken} members of the analysis {name!r} have no result")
        return result

    def strengths(self, analysis: str) -> pd.DataFrame:
        """The results of an analysis, if every member has a failure load."""
        frame = self.analysis(analysis).frame
        if lacking := int(frame["Pu_kN"].isna().sum()):
            raise Missing(f"{lacking} members of the analysis {analysis!r} have no failure load")
        return frame

    def path(self, analysis: str, member: str) -> Mapping[str, Floats]:
        """The path of a member of an analysis, with its load also as ``ratio`` to Pcr."""
        result = self.analysis(analysis)
        if member not in result.curves or len(result.curves[member]["load"]) < 2:
            raise Missing(f"the analysis of {member} gave no path")
        row = result.frame.set_index("id").loc[member]
        if row["status"] == "not-converged" or str(row["message"]).endswith(" steps"):
            raise Missing(f"the path of {member} was cut short")
        return {**result.curves[member], "ratio": result.curves[member]["load"] / row["Pcr_kN"]}

    def collapse(self, analysis: str, member: str) -> RunResult:
        """The whole result of a member of an analysis that keeps its fields."""
        self.path(analysis, member)
        result = self.analysis(analysis).fields(member)
        if result.failure_load is None:
            raise Missing(f"{member} reached no failure load")
        return result

    def gather(self, makers: Iterable[Maker]) -> Exhibits:
        """All the charts and tables that there are results for."""
        made: list[Chart | Table] = []
        for make in makers:
            with suppress(Missing):
                made.extend(make(self))
        charts = tuple(item for item in made if isinstance(item, Chart))
        return Exhibits(charts, tuple(item for item in made if isinstance(item, Table)))

    def _matching(self, query: str) -> pd.DataFrame:
        return self.rows.query(query) if query else self.rows


Maker: TypeAlias = Callable[[Evidence], Iterable[Chart | Table]]
Test: TypeAlias = Callable[[Evidence], Judgement]


@dataclass(frozen=True)
class Claims:
    """A paper's findings in its own order, each with the function that tests it."""

    tests: list[tuple[str, Test]] = field(default_factory=list)

    def add(self, claim: str) -> Callable[[Test], Test]:
        """Decorate the test of the next finding."""

        def register(test: Test) -> Test:
            self.tests.append((claim, test))
            return test

        return register

    def judge(self, evidence: Evidence) -> tuple[Finding, ...]:
        """The verdict on every finding."""
        findings = []
        for number, (claim, test) in enumerate(self.tests, 1):
            try:
                holds, figure = test(evidence)
            except Missing as reason:
                findings.append(Finding(number, claim, "cannot be computed", str(reason)))
            else:
                verdict: Verdict = "holds" if holds else "does not hold"
                findings.append(Finding(number, claim, verdict, figure))
        return tuple(findings)


def means_agree(computed: Mapping[str, float], published: Mapping[str, float]) -> Judgement:
    """Whether each computed mean is within ``MEAN_TOLERANCE`` of the published one."""
    holds = all(
        abs(computed[name] / mean - 1) <= MEAN_TOLERANCE for name, mean in published.items()
    )
    parts = (f"{name} {computed[name]:.2f} ({mean:.2f})" for name, mean in published.items())
    return holds, ", ".join(parts)


def listed(values: Mapping[str, float] | pd.Series, form: str = ".2f") -> str:
    """Named numbers as a phrase."""
    return ", ".join(f"{name} {value:{form}}" for name, value in values.items())


def span(values: Floats | pd.Series, form: str = ".2f") -> str:
    """The range of some numbers as a phrase."""
    if not len(values):
        return "none"
    low, high = f"{values.min():{form}}", f"{values.max():{form}}"
    return low if low == high else f"{low} to {high}"
