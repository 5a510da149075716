"""A real terminal and a real kernel: interrupts, crashes, progress and colour.

The work would take minutes, so a generous wait shows that it was stopped.
"""

import os
import sys
import time

import psutil
import pytest
from jupyter_client.manager import start_new_kernel

LONG_FLINT_CALL = "%exact B(900000) + B(1500000) + B(2000000) + B(2500000) + B(3000000)"
PATIENCE = 60


def busy_descendants(pid):
    """Wait until a worker is well inside its work."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        children = psutil.Process(pid).children(recursive=True)
        if any(child.cpu_times().user > 0.7 for child in children):
            return children
        time.sleep(0.05)
    raise AssertionError("no worker started")


def assert_all_end(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 10
    while any(map(is_alive, processes)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def terminal(tmp_path):
    pexpect = pytest.importorskip("pexpect")
    if sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    environment = os.environ | {
        "IPYTHONDIR": str(tmp_path),
        "TERM": "xterm-256color",
        "PROMPT_TOOLKIT_NO_CPR": "1",
        "NO_COLOR": "",
    }
    child = pexpect.spawn(
        sys.executable, ["-m", "faulhaber_magics"], env=environment, encoding="utf-8"
    )
    child.timeout = PATIENCE
    child.expect(r"In \[")
    yield child
    child.close(force=True)


def test_a_terminal_colours_input_and_survives_ctrl_c(terminal):
    terminal.send("%exact binomial(40, 20)")
    terminal.expect(r"\x1b\[[\d;]*38;[\d;]*mbinomial")
    terminal.send("\r")
    terminal.expect("137846528820")
    terminal.send(LONG_FLINT_CALL + "\r")
    workers = busy_descendants(terminal.pid)
    terminal.expect(r"\d s: ")
    terminal.sendintr()
    terminal.expect("KeyboardInterrupt", timeout=10)
    assert "Traceback" not in terminal.before
    assert_all_end(workers)
    terminal.send("int(_) + 1\r")
    terminal.expect("137846528821")


def test_a_killed_shell_leaves_no_worker(terminal):
    terminal.send(LONG_FLINT_CALL + "\r")
    workers = busy_descendants(terminal.pid)
    psutil.Process(terminal.pid).kill()
    assert_all_end(workers)


def test_a_kernel_survives_an_interrupt_and_a_dead_worker(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    manager, client = start_new_kernel(startup_timeout=PATIENCE)

    def reply():
        return client.get_shell_msg(timeout=10)["content"]

    def run(source):
        return client.execute(source, reply=True, timeout=PATIENCE)["content"]["status"]

    try:
        assert run("%load_ext faulhaber_magics\nkept = 5") == "ok"
        client.execute(LONG_FLINT_CALL, stop_on_error=False)
        workers = busy_descendants(manager.provisioner.pid)
        manager.interrupt_kernel()
        assert reply()["ename"] == "KeyboardInterrupt"
        assert_all_end(workers)

        client.execute(LONG_FLINT_CALL, stop_on_error=False)
        workers = busy_descendants(manager.provisioner.pid)
        max(workers, key=lambda worker: worker.cpu_times().user).kill()
        assert "process" in reply()["evalue"]
        assert run("s = %powersum k, k=1..$kept\nassert int(s) == 15") == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
