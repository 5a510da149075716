"""LaTeX's tokens to the grammar's. What only affects the look of a formula is dropped."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.reading.context import CONDITION_WORDS, Context
from faulhaber_magics.reading.input_limits import MAX_BRACES, TOO_DEEP
from faulhaber_magics.reading.latex import cases_environment
from faulhaber_magics.reading.latex import known_commands as known
from faulhaber_magics.reading.latex.known_commands import COLUMN, ROW
from faulhaber_magics.reading.latex.letters import letters_of
from faulhaber_magics.reading.latex.stream import Stream, part, typed
from faulhaber_magics.reading.tokens import RELATIONS, Gap, Token, Type
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.spelling import is_variable, shortened, suggestion
from faulhaber_magics.syntax.tree import Sym
from faulhaber_magics.syntax.truths import CASES

_OPENING = {"|": r"\lvert", "<": r"\langle"}
_CLOSING = {"|": r"\rvert", ">": r"\rangle"}
_ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1}
_ENDS_ROW = ("", ROW, r"\end", r"\nonumber", r"\notag", ".", ",")


@dataclass
class _Group:
    """An open brace or environment."""

    opener: Token
    start: int
    upright: bool = False
    """Whether its words are whole, as in `\\text` and after `\\rm`."""
    hidden: bool = False
    """Whether its braces group nothing."""
    environment: str = ""
    closer: str = ""
    """For a matrix, its closing bracket."""
    has_cases: bool = False
    """Whether its rows are the cases of a formula."""
    owed: int = 0
    """The arguments that a command before it still needs."""


def translate(tokens: list[Token], context: Context) -> list[Token]:
    """Row ends, `&`, `\\quad` and labels stay, for the caller to cut a display by."""
    return _Translator(tokens, context).run() if tokens else []


class _Translator:
    def __init__(self, tokens: list[Token], context: Context) -> None:
        self.stream = Stream(tokens)
        self.context = context
        self.out: list[Token] = []
        self.groups = [_Group(tokens[0], 0)]
        self.lefts: list[tuple[str, int]] = []
        self.gap: Gap | None = None
        self.whole_word: Token | None = None

    def run(self) -> list[Token]:
        while self.stream:
            self._take(self.stream.take())
        if len(self.groups) > 1:
            opener = self.groups[-1].opener
            raise opener.error(f"this {opener.text} is never closed")
        return self.out

    def _emit(self, token: Token) -> None:
        gap, self.gap = token.gap if self.gap is None else self.gap, None
        self.out.append(token._replace(gap=gap))

    def _skip(self, token: Token) -> None:
        """The next token takes the place of this one, and so the gap before it."""
        self.gap = token.gap if self.gap is None else self.gap

    def _take(self, token: Token) -> None:
        group, text = self.groups[-1], token.text
        if token.type is Type.DELIMITER:
            if self.stream.peek().type is Type.DELIMITER:
                self._emit(token.respelled(ROW))
        elif token.type is Type.LABEL or not token.latex:
            self._emit(token)
        elif group.has_cases and text in (COLUMN, ROW, r"\cr"):
            self._emit(
                token.respelled("for", Type.WORD) if text == COLUMN else token.respelled(";")
            )
        elif text == COLUMN and group.closer:
            raise token.error("a matrix is not read; two rows of one column make a binomial")
        elif text in known.GAPS:
            self.gap = known.GAPS[text]
        elif text == "{":
            self._open(_Group(token, len(self.out), group.upright))
        elif text == "}":
            self._close(token)
        elif token.type is Type.SYMBOL and text.startswith("\\"):
            self._command(token)
        elif group.owed and token.type in (Type.WORD, Type.NUMBER):
            self.stream.put_back([token])
            self._operand(self.stream.character(token))
        else:
            self._ordinary(token)

    def _operand(self, token: Token) -> None:
        self.groups[-1].owed = max(self.groups[-1].owed - 1, 0)
        self._emit(token)

    def _ordinary(self, token: Token) -> None:
        upright = self.groups[-1].upright
        if token.type is Type.NUMBER:
            self._number(token)
        elif upright and token.type in (Type.WORD, Type.VALUE):
            # In \text{for $n$ odd} the dollar opens a formula.
            text = token.text.removeprefix("$")
            self._emit(
                token.respelled(r"\euler") if text == "e" else token.respelled(text, Type.WORD)
            )
            self.whole_word = self.out[-1]
        elif token.type is Type.WORD:
            in_script = bool(self.out) and self.out[-1].text in ("^", "_")
            for letter in letters_of(token, self.stream, self.context, in_script):
                self._emit(letter)
        elif typed(token) == "!=" and token.gap is Gap.NONE:
            self._emit(part(token, 0, 1))
            self._emit(part(token, 1, 2))
        else:
            self._operand(token)

    def _number(self, token: Token) -> None:
        stream = self.stream
        if (letter := re.search("[eE]", token.text)) is not None:  # 2e+1 is a sum here
            pieces = re.compile(r"\d+|.").finditer(token.text, letter.start())
            stream.put_back([part(token, *piece.span()) for piece in pieces])
            token = part(token, 0, letter.start())
        in_script = bool(self.out) and self.out[-1].text in ("^", "_")
        digits = [token.text]
        while not in_script and (length := self._thousands_mark()):
            digits.append([stream.take() for _ in range(length + 1)][-1].text)
        while not in_script and _is_folded(token, stream.peek()):
            token = token._replace(span=replace(token.span, end=stream.peek().span.end))
            digits.append(stream.take().text)
        self._emit(token._replace(text="".join(digits)))

    def _thousands_mark(self) -> int:
        """The length of the mark in `10\\,000` or `10{,}000`."""
        stream = self.stream
        length = 1 if stream.at(r"\,") else 3 if stream.next_are("{", ",", "}") else 0
        digits, after = stream.peek(length).text, stream.peek(length + 1).text
        return length if len(digits) == 3 and digits.isdigit() and after not in ("^", "!") else 0

    def _open(self, group: _Group) -> None:
        if len(self.groups) > MAX_BRACES:
            raise LimitError(TOO_DEEP, group.opener.span)
        outer = self.groups[-1]
        outer.owed = max(outer.owed - 1, 0)
        self.groups.append(group)
        if not group.hidden:
            self._emit(group.opener)

    def _close(self, token: Token) -> None:
        if len(self.groups) == 1 or self.groups[-1].environment:
            raise token.error("this } closes no bracket")
        group = self.groups.pop()
        if group.hidden:
            return
        inside = self.out[group.start + 1 : group.start + 3]
        before = self.out[group.start - 1].text if group.start else ""
        is_sign = len(inside) == 1 and (inside[0] is self.whole_word or inside[0].text == r"\sum")
        is_spacer = (
            not inside and before not in ("^", "_", *_ARGUMENTS) and not self.groups[-1].owed
        )
        if not is_sign and not is_spacer:
            self._emit(token)
            return
        self.gap = self.out[group.start].gap
        del self.out[group.start :]
        if is_sign:
            self._emit(inside[0])
            self.whole_word = self.out[-1]

    def _command(self, token: Token) -> None:
        name, stream = token.text, self.stream
        if name in known.SYMBOLS:
            self._symbol(token)
        elif name in known.WORDS:
            suffix = self.groups[-1].upright and stream.peek().text.isdigit()  # \mathit{\alpha1}
            text = known.WORDS[name] + (stream.take().text if suffix else "")
            self._operand(token.respelled(text, Type.WORD))
            self.whole_word = self.out[-1] if suffix else self.whole_word
        elif name in known.SIZES:
            self._sized(token)
        elif name in known.IGNORED:
            self._skip(token)
        elif name in known.IGNORED_WITH_ARGUMENT:
            stream.accept("*")
            stream.argument(token)
        elif name in known.TEXT or name in known.NAMES or name == r"\mathop":
            self._face(token)
        elif name == r"\rm":
            self.groups[-1].upright = len(self.groups) > 1
        elif name in known.ALPHABETS:
            self._alphabet(token)
        elif name == r"\not" and stream.accept("=", r"\equiv"):
            self._emit(token.respelled("!="))
        elif name == r"\mathbin" and stream.next_are("{", "{", "}", "^", "{", r"\wedge"):
            stream.argument(token)  # our own caret, before an exponent too long to raise
            self._emit(token.respelled("^")._replace(latex=False))
        elif name == r"\genfrac":
            self._general_fraction(token)
        elif name == r"\begin":
            self._begin(token)
        elif name == r"\end":
            self._end(token)
        else:
            raise _unknown(token)

    def _symbol(self, token: Token) -> None:
        text, group = known.SYMBOLS[token.text], self.groups[-1]
        if text == ROW and group.closer:
            if self.stream.at(r"\end"):
                return
            text = r"\atop"
        self._emit(token.respelled(text))
        group.owed = _ARGUMENTS.get(text, 0)

    def _sized(self, size: Token) -> None:
        self._skip(size)
        fence = self.stream.character(size)
        text = known.SYMBOLS.get(fence.text, fence.text)
        opens = size.text == r"\left" or size.text.endswith("l")
        closes = size.text == r"\right" or size.text.endswith("r")
        if size.text == r"\left":
            self.lefts.append((text, len(self.out)))
        elif size.text == r"\right" and self.lefts:
            left, start = self.lefts.pop()
            if "/" in (left, text) and "." in (left, text):  # a tall slash divides all it spans
                self.out.insert(start + (left == "/"), size.respelled("("))
                self._emit(size.respelled(")"))
        if text != ".":
            text = (_OPENING if opens else _CLOSING if closes else {}).get(text, text)
            self._emit(fence.respelled(text))

    def _face(self, command: Token) -> None:
        self.stream.accept("*")
        inside = self.stream.argument(command)
        if command.text in known.TEXT and self._is_remark(inside):
            remark = shortened(" ".join(word.text for word in inside if word.text.isalnum()))
            note(command.span, f'the remark "{remark}" is not read', minor=True)
            return
        if command.text == r"\operatorname" and len(inside) == 1:
            letter = known.WORDS.get(inside[0].text, "")
            if letter == "gamma":
                self._operand(command.respelled("euler_gamma", Type.WORD))
                return
            if letter in self.context.lettered:  # The function, even beside a variable mu.
                self._operand(command.respelled(self.context.lettered[letter].name, Type.WORD))
                return
        if command.text == r"\textbf" and len(inside) == 1 and is_variable(inside[0].text):
            note(command.span, "a letter in another face is read as plain ", Sym(inside[0].text))
        elif command.text == r"\mathrm" and [token.text for token in inside] == ["i"]:
            note(command.span, Sym("i"), " is read as a variable, not as the imaginary unit")
        self._skip(command)
        self.stream.put_back([*inside, command.respelled("}")])
        is_name = all(token.text.isalnum() or token.text == r"\_" for token in inside)
        hidden = command.text not in known.NAMES or is_name or inside[0].text == "mod"
        upright = command.text != r"\mathop"
        self._open(_Group(command.respelled("{"), len(self.out), upright, hidden))

    def _is_remark(self, words: list[Token]) -> bool:
        """`&& \\text{by induction}` or `\\text{(expanded)}`, at the end of a row."""
        following, texts = self.stream.peek(), [word.text for word in words]
        if following.text not in _ENDS_ROW and following.type not in (Type.DELIMITER, Type.LABEL):
            return False
        apart = texts[:1] == ["("] or (bool(self.out) and self.out[-1].text == COLUMN)
        matters = any(text in CONDITION_WORDS or text in RELATIONS for text in texts)
        return apart and not matters and any(text.isalpha() and text[1:] for text in texts)

    def _alphabet(self, command: Token) -> None:
        letter = "".join(token.text for token in self.stream.argument(command))
        if re.fullmatch("[A-Z]", letter) and re.search("cal|scr", command.text):
            self._operand(command.respelled(rf"\mathcal{{{letter}}}", Type.WORD))
            self.whole_word = self.out[-1]
        elif letter in tuple("ZNQRC") and self.out and self.out[-1].text == "in":
            self._emit(command.respelled(letter, Type.WORD))
        else:
            written = f"{command.text}{{{shortened(letter)}}}"
            raise command.error(f"{written} is not known notation; use an ordinary letter")

    def _general_fraction(self, command: Token) -> None:
        left, right, rule, _, top, bottom = (self.stream.argument(command) for _ in range(6))
        barless = bool(rule) and not rule[0].text.strip("0.")
        opener, closer = command.respelled("{"), command.respelled("}")
        middle = command.respelled(r"\atop" if barless else r"\over")
        self._skip(command)
        self.stream.put_back([*left, opener, *top, middle, *bottom, closer, *right])

    def _begin(self, command: Token) -> None:
        name = "".join(token.text for token in self.stream.argument(command))
        has_cases = name in cases_environment.NAMES
        if not has_cases and name not in known.MATRICES and name not in known.ROWS_OF_EQUATIONS:
            raise command.error(f"the environment {shortened(name)} is not read")
        if self.stream.at("[") and self.stream.peek(1).text in ("t", "b", "c"):
            self.stream.optional()
        if name in ("array", "alignedat"):
            self.stream.argument(command)
        fenced = bool(self.out) and self.out[-1].text in ("(", "[", "{", r"\{", r"\langle")
        is_braced = fenced and self.out[-1].text == r"\{"
        if is_braced and cases_environment.has_no_right_brace(self.stream):
            has_cases = bool(self.out.pop())
        if has_cases:
            group = _Group(command, len(self.out), hidden=True, environment=name, closer=")")
            self._open(replace(group, has_cases=True))
            self._emit(command.respelled(CASES, Type.WORD))
            self._emit(command.respelled("("))
        elif name in known.MATRICES and (fenced or name != "array"):
            opener, closer = known.MATRICES[name]
            self._open(_Group(command, len(self.out), hidden=True, environment=name, closer=closer))
            self._emit(command.respelled(opener))
        else:
            self._open(_Group(command, len(self.out), hidden=True, environment=name))

    def _end(self, command: Token) -> None:
        name = "".join(token.text for token in self.stream.argument(command))
        if not name or self.groups[-1].environment != name:
            raise command.error(rf"\end{{{shortened(name)}}} closes nothing")
        if self.groups[-1].has_cases:
            self._emit(command.respelled(";"))
        if closer := self.groups.pop().closer:
            self._emit(command.respelled(closer))


def _is_folded(number: Token, following: Token) -> bool:
    """Whether a long number goes on in the next line of the source."""
    between = slice(number.span.end, following.span.start)
    return following.text.isdigit() and number.span.source[between] == "\n"


def _unknown(command: Token) -> FaulhaberError:
    name = shortened(command.text)
    if name in known.REFUSALS:
        return command.error(f"{name} is not read; {known.REFUSALS[name]}")
    advice = suggestion(name, [*known.SYMBOLS, *known.WORDS, *known.SIZES, *known.NAMES], 0.8)
    advice = advice or r"; define it with \newcommand"
    return command.error(f"unknown command {name}{advice}")
