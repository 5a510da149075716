"""A real IPython shell with the extension loaded, and a watch on the second engines."""

import gc

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from faulhaber_magics.disagreements import LOG_VARIABLE


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The paper's two examples go over all its claims, and a transcript can carry no marker."""
    for item in items:
        if item.path.name == "paper.transcript" or item.name.endswith("[paper.ipynb]"):
            item.add_marker(pytest.mark.long)


@pytest.fixture(scope="module", autouse=True)
def _short_collections():
    """Each reset of the shell collects garbage, and would look through all that pytest keeps."""
    gc.freeze()


@pytest.fixture(scope="session")
def _disagreement_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("engines") / "disagreements"
    log.touch()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(LOG_VARIABLE, str(log))
        yield log


@pytest.fixture(autouse=True)
def disagreements(_disagreement_log):
    """A test fails if two engines disagree, in any process.

    One that injects a fault calls `disagreements()`, which takes the lines reported so far.
    """

    def take():
        lines = _disagreement_log.read_text(encoding="utf-8").splitlines()
        if lines:
            _disagreement_log.write_text("")
        return lines

    yield take
    if unexpected := take():
        pytest.fail(f"two engines disagree: {unexpected}")


@pytest.fixture(autouse=True)
def _repairs_without_a_clock(monkeypatch):
    """On a busy machine the clock would end the search before its counted work does."""
    monkeypatch.setattr("faulhaber_magics.verdicts.repairs.offers._LONGEST_SECONDS", 3600)


@pytest.fixture(scope="session")
def _ipython(tmp_path_factory):
    config = Config({"HistoryManager": {"enabled": False}})
    folder = str(tmp_path_factory.mktemp("ipython"))
    return InteractiveShell.instance(config=config, ipython_dir=folder, colors="nocolor")


@pytest.fixture
def shell(_ipython, monkeypatch):
    """Each test starts with no names, no definitions and the default settings, at 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")
    # A doctest leaves a built-in `_`, and IPython then keeps no last output.
    monkeypatch.delattr("builtins._", raising=False)
    _ipython.config.pop("FaulhaberMagics", None)
    _ipython.extension_manager.load_extension("faulhaber_magics")
    yield _ipython
    _ipython.extension_manager.unload_extension("faulhaber_magics")
    _ipython.reset()


@pytest.fixture
def run(shell):
    """Run a cell, and return its value or raise its error."""

    def run_cell(source):
        outcome = shell.run_cell(source, store_history=True)
        outcome.raise_error()
        return outcome.result

    return run_cell
