"""Measure shellfe's speed and memory, beside CalculiX and OpenSees where they are installed."""

from __future__ import annotations

import argparse
import sys

from benchmarks import records, tables
from benchmarks.columns import COLUMNS, REFERENCE
from benchmarks.measures import MEASURES, PEERS, Selection, warm_up
from benchmarks.processes import ROOT, MeasurementError, Record

_STORED = ROOT / "benchmarks" / "results.json"
_PAGE = ROOT / "docs" / "performance.md"
_USUAL = ["peers", "phases", "kernels"]


def _parser() -> argparse.ArgumentParser:
    listed = "\n".join(f"  {name:9}{function.__doc__}" for name, function in MEASURES.items())
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description=__doc__,
        epilog=f"measures:\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    for flag, choices, default in (
        ("--measures", [*MEASURES], _USUAL),
        ("--columns", [*COLUMNS], [REFERENCE]),
        ("--solvers", ["shellfe", *PEERS], ["shellfe", *PEERS]),
    ):
        parser.add_argument(
            flag,
            nargs="*",
            choices=[*choices, "all"],
            default=default,
            metavar="NAME",
            help=f"all, or some of: {', '.join(choices)} (default: {', '.join(default)})",
        )
    parser.add_argument(
        "--repeats", type=int, default=3, help="runs of shellfe, of which the median counts"
    )
    parser.add_argument(
        "--write",
        action="store_true",
        help="merge the results into benchmarks/results.json and the tables of docs/performance.md",
    )
    return parser


def _expanded(names: list[str], everything: list[str]) -> list[str]:
    return everything if "all" in names else names


def main(arguments: list[str] | None = None) -> int:
    """Print the tables of the chosen measures, and return 1 if any of them failed."""
    options = _parser().parse_args(arguments)
    chosen = Selection(
        columns=_expanded(options.columns, [*COLUMNS]),
        solvers=_expanded(options.solvers, ["shellfe", *PEERS]),
        repeats=max(options.repeats, 1),
    )
    results: dict[str, Record] = {}
    status = 0
    for measure in _expanded(options.measures, [*MEASURES]):
        try:
            warm_up()
            for name, record in MEASURES[measure](chosen):
                print(f"measured {name}", file=sys.stderr)
                results[name] = records.stamped(record)
                if options.write and record.get("status") != "not installed":
                    records.store(_STORED, name, results[name])
        except MeasurementError as error:
            print(f"{measure} failed: {error}", file=sys.stderr)
            status = 1
    print(*tables.render(results).values(), sep="\n\n")
    if options.write:
        tables.update_page(_PAGE, tables.render(records.read(_STORED)))
    return status


if __name__ == "__main__":
    sys.exit(main())
