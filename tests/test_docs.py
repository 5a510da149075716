"""Every example in the README and in docs/ runs, and gives what it shows."""

import doctest
import re

import pytest
from doc_examples import PAGES, ROOT, fenced_blocks, line_of, run_examples

from faulhaber_magics.shell.transcript.format import write_entries

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@every_page
def test_shell_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in run_examples(page):
        place = f"{page.name}:{line_of(example.block)}; run `python tests/update_docs.py`"
        assert write_entries(example.current) == write_entries(example.written), place


@every_page
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    names = {}
    for block in fenced_blocks(page.read_text(encoding="utf-8"), "pycon"):
        parser = doctest.DocTestParser()
        test = parser.get_doctest(block[2], names, page.name, str(page), line_of(block) - 1)
        assert runner.run(test, clear_globs=False).failed == 0
        names = test.globs


@every_page
def test_links_lead_to_files(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_ci_runs_the_test_command_of_the_readme():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    command = next(line for line in readme.splitlines() if "venv" in line and "pytest" in line)
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
