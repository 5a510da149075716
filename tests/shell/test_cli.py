"""The `faulhaber` command, run as a user runs it."""

import os
import subprocess
import sys

import pytest


def faulhaber(*arguments, typed="", **environment):
    return subprocess.run(
        [sys.executable, "-m", "faulhaber_magics", *arguments],
        input=typed,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | environment,
        timeout=120,
    )


def test_one_input_prints_the_formula_and_touches_no_profile(tmp_path):
    done = faulhaber("-c", "%powersum 7", IPYTHONDIR=str(tmp_path / "ipython"))
    assert (done.returncode, done.stderr) == (0, "")
    assert "24" in done.stdout
    assert r"\frac" in done.stdout
    assert "\x1b" not in done.stdout
    assert list(tmp_path.iterdir()) == []


def test_a_stream_without_unicode_gets_ascii():
    done = faulhaber("-c", "%powersum 7", PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert "24" in done.stdout
    assert "\\u" not in done.stdout


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["-c", "%let u = 2", "-c", "%%identity\nu = 2"], 0),
        (["-c", "r = %identity 1 = 2\n%exact 1"], 1),
        (["-c", "%identity 1 = 2 --strict"], 1),
        (["-c", "%powersum k^"], 2),
        (["-c", "%powersun 7"], 2),
        (["replay", "no-such.transcript"], 2),
        (["replya", "a"], 2),
    ],
)
def test_exit_status(arguments, status):
    done = faulhaber(*arguments)
    assert done.returncode == status
    assert "Traceback" not in done.stdout + done.stderr
    assert status < 2 or done.stderr


def test_no_arguments_open_a_shell(tmp_path):
    done = faulhaber(typed="%powersum k^10, k=1..1000\n", IPYTHONDIR=str(tmp_path))
    assert "91409924241424243424241924242500" in done.stdout
