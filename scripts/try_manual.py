"""Follows the manual as a new user would: python scripts/try_manual.py [PAGE ...]

It installs the committed project as a wheel in a new environment, and runs each page's shell and
Python blocks in a folder of its own that holds only ``models``. A block after "save this as
`NAME`" becomes that file. One after ``<!-- needs: ... -->`` is listed and left out.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "docs/tutorial.md", *sorted(ROOT.glob("docs/how-to/*.md"))]
_BLOCK = re.compile(r"(.*?)^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
_SAVED = re.compile(r"[Ss]ave this as `([^`]+)`[^`]*\Z")
_NEEDS = re.compile(r"<!-- needs: (.*) -->\s*\Z")


def install(work: Path) -> Path:
    """The folder of programs of a new environment with the wheel in it."""
    subprocess.run(["git", "clone", "--quiet", ROOT, work / "clone"], check=True)
    subprocess.run([sys.executable, "-m", "venv", work / "environment"], check=True)
    programs = work / "environment" / "bin"
    subprocess.run([programs / "pip", "install", "--quiet", f"{work}/clone[cluster]"], check=True)
    return programs


def script_of(page: Path, folder: Path) -> str:
    """The page as a shell script. Each Python block runs after the page's earlier ones."""
    lines, python = ["set -e"], ""
    for number, (before, language, code) in enumerate(_BLOCK.findall(page.read_text("utf-8"))):
        if needs := _NEEDS.search(before):
            print(f"{page.name}: left out a block that needs {needs[1]}")
        elif saved := _SAVED.search(before):
            (folder / saved[1]).write_text(code, "utf-8")
        elif language == "sh":
            lines.append(code.replace("scripts/shellfe", "shellfe").replace("scripts/test", ""))
        elif language == "python":
            python += code
            (folder / f"block{number}.py").write_text(python, "utf-8")
            lines.append(f"python block{number}.py")
    return "\n".join(lines)


def follow(page: Path, work: Path, programs: Path) -> bool:
    """Whether every block of a page succeeds. What it prints goes to ``log.txt``."""
    folder = work / page.stem
    shutil.copytree(work / "clone" / "models", folder / "models")
    environment = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("PYTHONPATH", None)
    with (folder / "log.txt").open("w") as log:
        shell = subprocess.Popen(
            ["bash", "-xc", script_of(page, folder)],
            cwd=folder,
            env=environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            status = shell.wait()
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGTERM)  # what the page left in the background
    print(f"{page.name}: {f'FAILED, see {log.name}' if status else 'works'}", flush=True)
    return not status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, default=PAGES)
    chosen = parser.parse_args().pages
    place = Path(tempfile.mkdtemp(prefix="shellfe-manual-"))
    print(f"Working in {place}, which is kept so that you can look at the figures.", flush=True)
    installed = install(place)
    outcomes = [follow(page, place, installed) for page in chosen]
    sys.exit(not all(outcomes))
