"""Transcripts as documents."""

import re
import shutil
import subprocess

import nbformat
import pytest

from faulhaber_magics.shell.cli import main

AWKWARD = r"""## 100% of $5 & <script>alert(1)</script> #1 _a^b \end{document} ~ `a_b` é ß Σ 漢 😀

# Prose with *stars*, [a](link), `$co_de\{%` and \input{missing}.
%powersum 7
%exact C(n,k), n=0..9, k=0..9
%%identity --explain
50% a_b & {c} $ ^ ~ é 漢: sum(k^2, k=1..n) = n(n+1)(2n-1)/6
(1.2): sum(C(n,k), k=0..n) = 2^n

print("\\end{console} ``` \\end{verbatim} $$ \x1b[31m")
%powersum k^
%powersum 300
%powersum 2 --plot
"""


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my work%.transcript").write_text(AWKWARD, encoding="utf-8")

    def export_to(kind):
        assert main(["export", "my work%.transcript", "--to", kind, "-o", f"a.{kind}"]) == 0
        return (tmp_path / f"a.{kind}").read_text(encoding="utf-8")

    return export_to


def test_tex_compiles_whatever_the_text_holds(export):
    text = export("tex")
    assert text.isascii()
    assert text.count(r"\end{document}") == 1
    assert r"\sum" in text
    assert r"\includegraphics" in text
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    done = subprocess.run(command, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]


def test_markdown_keeps_text_as_text(export, tmp_path):
    text = export("md")
    assert "<script>" not in text
    assert r"\*stars\*" in text
    assert r" `$co_de\{%` " in text
    assert "\n````ipython\n" in text
    assert "\n$$\n" in text
    assert "![plot](a-plot-1.png)" in text
    assert (tmp_path / "a-plot-1.png").read_bytes().startswith(b"\x89PNG")


def test_a_notebook_is_valid_and_holds_the_outputs(export):
    notebook = nbformat.reads(export("ipynb"), as_version=4)
    nbformat.validate(notebook)
    cells = {cell.source: cell for cell in notebook.cells}
    assert r"\sum" in cells["%powersum 7"].outputs[0].data["text/latex"]
    assert cells["%powersum 7"].metadata.magics_language == "faulhaber"
    assert cells["%powersum k^"].metadata.tags == ["raises-exception"]
    assert "image/png" in cells["%powersum 2 --plot"].outputs[0].data


def test_a_document_is_not_overwritten_without_force(tmp_path, capsys):
    (tmp_path / "a.transcript").write_text("%exact 6*7\n")
    (tmp_path / "a.md").write_text("mine")
    arguments = ["export", str(tmp_path / "a.transcript"), "--to", "md"]
    assert main(arguments) == 2
    assert (tmp_path / "a.md").read_text() == "mine"
    assert main([*arguments, "--force"]) == 0
    assert "42" in (tmp_path / "a.md").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_long_report_runs_over_pages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    statements = (f"sum(k, k=1..{n}) = {n * (n + 1) // 2}" for n in range(1, 61))
    (tmp_path / "a.transcript").write_text("\n".join(["%%identity", *statements]))
    assert main(["export", "a.transcript", "--to", "tex"]) == 0
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    log = subprocess.run(command, capture_output=True, errors="replace", check=True).stdout
    assert int(re.search(r"\((\d+) pages", log)[1]) >= 4
    assert "Overfull" not in log
