"""A real IPython shell with the extension loaded."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config


@pytest.fixture(scope="session")
def _ipython(tmp_path_factory):
    config = Config({"HistoryManager": {"enabled": False}})
    folder = str(tmp_path_factory.mktemp("ipython"))
    return InteractiveShell.instance(config=config, ipython_dir=folder, colors="nocolor")


@pytest.fixture
def shell(_ipython, monkeypatch):
    """Each test starts with no names, no definitions and the default settings, at 80 columns."""
    monkeypatch.setenv("COLUMNS", "80")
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
