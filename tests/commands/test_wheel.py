"""The wheel holds the whole product, and works away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import small_paper
from support.tools import ROOT, symqueue


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    source = folder / "source"
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    shutil.copytree(ROOT, source, symlinks=True, ignore=unwanted)
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", source]
    subprocess.run(command, check=True, capture_output=True)
    (wheel,) = (source / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_under(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder).as_posix() for path in paths}


def test_the_wheel_has_every_file(installed):
    papers = {f"derivations/{name}" for name in files_under(ROOT / "derivations")}
    assert files_under(installed / "symqueue") == files_under(ROOT / "symqueue") | papers


def test_every_command_runs_from_an_empty_folder(installed, tmp_path):
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed)}}
    where = [sys.executable, "-c", "import symqueue.derivations as d; print(d.__file__)"]
    assert subprocess.check_output(where, text=True, **options).startswith(str(installed))
    (tmp_path / "notes.md").write_text("$$ (1 + x)^2 = 1 + 2x + x^2 $$")
    for words in [
        ("verify", "vandoorn2002", "--show", "10"),
        ("check", "x^2 >= 0"),
        ("derive", "M/M/1", "wait.mean"),
        ("codegen", "e^x - 1", "--name", "f", "--assume", "0 < x < 1"),
        ("audit", "notes.md", "--report", "notes.html"),
        ("build", small_paper.__file__),
    ]:
        done = symqueue(*words, **options)
        assert (done.returncode, done.stderr) == (0, ""), words
