"""Reading and writing transcripts, without running them."""

import codecs
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.shell.transcript.format import (
    Entry,
    Output,
    Transcript,
    decode,
    parse,
    tidy,
    write,
)

SAMPLE = """\
# faulhaber transcript 1

## Squares
# Some prose: Σ.
In [1]: %exact 2²
Out[1]: 4

In [2]: for word in "a", "", "# b":
   ...:
   ...:     print(word)
   ...: [1, 2]
a

> # b
Out[2]:
[1,
 2]

In [3]: import random; random.random()
...

# The end.
"""
ENTRIES = (
    Entry("%exact 2²", Output(result="4"), "## Squares\n# Some prose: Σ."),
    Entry('for word in "a", "", "# b":\n\n    print(word)\n[1, 2]', Output("a\n\n# b", "[1,\n 2]")),
    Entry("import random; random.random()", None),
)


def test_the_sample_reads_and_writes_back():
    transcript = parse(SAMPLE)
    assert transcript == Transcript(ENTRIES, "# The end.")
    assert [entry.line for entry in transcript.entries] == [5, 8, 19]
    assert write(transcript) == SAMPLE


VARIANTS = {
    "byte-order mark": SAMPLE.encode("utf-8-sig"),
    "UTF-16": SAMPLE.encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + SAMPLE.encode("utf-16-be"),
    "UTF-16 unmarked": SAMPLE.encode("utf-16-le"),
    "UTF-32": SAMPLE.encode("utf-32"),
    "CRLF": SAMPLE.replace("\n", "\r\n").encode(),
    "CR": SAMPLE.replace("\n", "\r").encode(),
    "trailing spaces": SAMPLE.replace("\n", " \t\n").encode(),
    "renumbered": re.sub(r"\[(\d)\]:", r"[9\g<1>7]:", SAMPLE).encode(),
    "unnumbered": re.sub(r"\[\d\]:", "[ ]:", SAMPLE).encode(),
    "no header": SAMPLE.split("\n", 1)[1].encode(),
    "no final line end": SAMPLE.rstrip().encode(),
    "indented": ("\n" + SAMPLE).replace("\n", "\n    ").encode(),
}


@pytest.mark.parametrize("data", VARIANTS.values(), ids=VARIANTS)
def test_how_the_file_was_saved_changes_nothing(data):
    assert parse(decode(data, "file")) == parse(SAMPLE)


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"# faulhaber transcript 2\nIn [1]: 1", 1, "version 2"),
        (b"hello\nIn [1]: 1", 1, "expected `In"),
        (b"In [1]: 1\nOut[1]: 1\nOut[2]: 2", 3, "no `In` line"),
        (b"\nOut[1]: 1", 2, "no `In` line"),
        (b"In [1]: 1\nOut[1]: 1\n   ...: 2", 3, "must follow the input"),
        (b"In [1]: 1\n\nIn [2] 2", 3, "broken prompt"),
        (b"In [1]: 1\n# note\n1", 3, "expected `In"),
        (b"In [1]:\nOut[1]: 1", 1, "empty input"),
        (b"In [1]: 1\nIn [2]: '\xe9'", 2, "save the file as UTF-8"),
        (b"In [1]: 1\n\0\0", 2, "not a text file"),
        (b"", 1, "no input"),
    ],
)
def test_a_malformed_file_gives_its_line_and_cause(data, line, cause):
    with pytest.raises(FaulhaberError, match=f"^file, line {line}: .*{cause}"):
        parse(decode(data, "file"), "file")


def test_inputs_without_prompts_are_a_script():
    inputs = [
        "%powersum 7",
        "%%identity\n1 = 1\n# kept\n2 = 2",
        "@staticmethod\ndef f(x):\n    x += 1\n\n    return x",
        "try:\n    pass\nfinally:\n    pass",
        "m = [\n1,\n]",
        "s = %powersum k^3",
        "%exact $s",
    ]
    script = parse("\n".join(inputs[:2]) + "\n\n# note\n" + "\n".join(inputs[2:]))
    assert [entry.source for entry in script.entries] == inputs
    assert script.is_script


AWKWARD = ["In [1]: x", "Out[2]:", "   ...: y", "...", "#", "> ", "", " ", "\n", "\n\n", "a", "Σ"]
awkward_text = st.lists(st.sampled_from(AWKWARD), max_size=6).map("".join).map(tidy)
outputs = st.none() | st.builds(Output, awkward_text, awkward_text)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.builds(Entry, awkward_text.filter(bool), outputs), min_size=1, max_size=3))
def test_any_input_and_output_survive_a_round_trip(entries):
    transcript = Transcript(tuple(entries))
    assert parse(write(transcript)) == transcript


def test_damaged_files_give_a_transcript_or_an_error():
    generator = random.Random(7)
    pieces = [text.encode() for text in AWKWARD] + [b"\0", b"\xff\xfe", b"\r", b"(", b"'''", b"\\"]
    originals = [*VARIANTS.values(), b"x = [\n1]\n%exact 1\n\n%%exact\n2\n\nif x:\n  x\ny"]
    read = refused = 0
    for _ in range(3000):
        data = bytearray(generator.choice([generator.choice(originals), originals[-1]]))
        for _ in range(generator.randint(1, 4)):
            start = generator.randrange(len(data) + 1)
            data[start : start + generator.choice([0, 1, 9])] = generator.choice(pieces)
        try:
            transcript = parse(decode(bytes(data), "file"))
        except FaulhaberError:
            refused += 1
        else:
            assert parse(write(transcript)) == transcript
            read += 1
    assert min(read, refused) > 300
