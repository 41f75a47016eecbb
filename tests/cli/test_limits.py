"""Input past a limit is refused in a process that has too little memory and time to act on it."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from shellfe.members.description import limits

resource = pytest.importorskip("resource")

REFERENCE = Path(__file__).parents[2] / "models" / "lipped-channel.toml"
TEXT = REFERENCE.read_text()
MEMORY_BYTES = 2**30
CPU_SECONDS = 10  # refusals take under 2; the rest is room for slow machines and cold imports


def sparse(file):
    with file.open("wb") as stream:
        stream.truncate(2**32)


def packed(file):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.TABLE_FILE_BYTES + 1))


SWEEP = "".join(f'"{key}" = {list(range(1, 101))}\n' for key in ("web", "flange", "fy", "length"))
CASES = {
    "model size": ("check", "m.toml", sparse),
    "table size": ("study", "t.csv", sparse),
    "workbook size": ("check", "t.xlsx", packed),
    "rows": ("check", "t.csv", "web,fy\n" + "1,2\n" * (limits.TABLE_ROWS + 1)),
    "members": ("study", "t.csv", "web,fy\n" + "1,2\n" * (4 * limits.SWEEP_MEMBERS)),
    "columns": ("check", "t.csv", "web," * 10**6),
    "brackets": ("check", "m.toml", "a = " + "[" * 10**6),
    "dotted keys": ("check", "m.toml", "a." * 10**5 + "a = 1"),
    "nodes": ("run", "m.toml", TEXT.replace("size = 5", "size = 0.0001")),
    "nodes of a series": ("sensitivity", "m.toml", TEXT.replace("size = 5", "size = 0.0001")),
    "length": ("buckle", "m.toml", TEXT.replace("length = 450", "length = 9e6")),
    "sweep": ("study", "m.toml", f"{TEXT}[sweep]\n{SWEEP}"),
}


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def refusal(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", "shellfe", *map(str, arguments)],
        cwd=folder,
        preexec_fn=capped,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2, done.stderr
    return done.stderr


@pytest.mark.parametrize("case", CASES)
def test_a_refusal_names_the_limit(tmp_path, case):
    command, name, content = CASES[case]
    if callable(content):
        content(tmp_path / name)
    else:
        (tmp_path / name).write_text(content)
    assert "limit" in refusal(tmp_path, command, name)


def test_too_many_modes(tmp_path):
    assert str(limits.MODES) in refusal(tmp_path, "buckle", REFERENCE, "--modes", 10**9)


@pytest.mark.parametrize("command", ["check", "run", "sensitivity"])
def test_a_limit_passed_by_an_option_is_placed_there(tmp_path, command):
    assert "--set: mesh.size" in refusal(tmp_path, command, REFERENCE, "--set", "mesh.size=0.01")
    assert not list(tmp_path.iterdir())
