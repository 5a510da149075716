"""The examples in the README and in docs/.

A block tagged `transcript` is written as in a transcript file. One tagged `terminal` shows results
as an 80-column console does. The blocks of a page share one fresh shell.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from faulhaber_magics.shell.transcript.format import Transcript, parse
from faulhaber_magics.shell.transcript.rerun import rerun

ROOT = Path(__file__).parents[1]
PAGES = [path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if path.exists()]
_BLOCK = re.compile(r"^```(\w+)\n(.*?)\n```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Example:
    block: re.Match
    written: Transcript
    current: Transcript


def fenced_blocks(text, *tags):
    return [block for block in _BLOCK.finditer(text) if block[1] in tags]


def line_of(block):
    return block.string.count("\n", 0, block.start(2)) + 1


def run_examples(page):
    blocks = fenced_blocks(page.read_text(encoding="utf-8"), "transcript", "terminal")
    # The blank lines make each entry's line that of the page.
    written = [parse("\n" * (line_of(block) - 1) + block[2], page.name) for block in blocks]
    entries = [entry for transcript in written for entry in transcript.entries]
    outcomes = iter(rerun(entries, page.name) if entries else ())
    for block, transcript in zip(blocks, written, strict=True):
        current = tuple(_refreshed(entry, next(outcomes), block[1]) for entry in transcript.entries)
        yield Example(block, transcript, replace(transcript, entries=current))


def _refreshed(entry, outcome, tag):
    if entry.output is None:
        return entry
    return replace(entry, output=outcome.console if tag == "terminal" else outcome.output)
