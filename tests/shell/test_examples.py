"""Every notebook in examples/ runs in a real kernel. The pytest plugin replays the transcripts."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_runs_and_shows_latex(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("text/latex" in output.get("data", {}) for output in outputs) >= 5
    assert not [output for output in outputs if output.get("name") == "stderr"]


def test_the_tour_is_the_same_in_both_forms():
    from faulhaber_magics.shell.transcript.format import read

    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    _, *sources = (cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert sources == [entry.source for entry in read(EXAMPLES / "tour.transcript").entries]
