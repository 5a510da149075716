"""Installing outside the checkout: `pytest tests/packaging`. It needs git and a package index."""

import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def wheel(folder):
    command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT]
    subprocess.run(command, check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_works_without_the_extras(source, tmp_path):
    venv.create(tmp_path / "venv", with_pip=True)
    programs = tmp_path / "venv" / ("Scripts" if sys.platform == "win32" else "bin")
    subprocess.run([programs / "pip", "install", "-q", source(tmp_path)], check=True)

    def run(program, *arguments):
        command = [programs / program, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    assert r"\frac" in run("faulhaber", "-c", "%powersum 7").stdout
    assert "proved" in run("faulhaber", "-c", "%identity sum(C(n,k), k=0..n) = 2^n").stdout
    assert run("faulhaber", "-c", "%powersum 6000").returncode == 0  # in a worker
    assert "pip install matplotlib" in run("faulhaber", "-c", "%powersum 2 --plot").stderr
    assert "faulhaber" in run("pygmentize", "-L", "lexers").stdout
