"""The sections of an LP file, and the names in it that look like keywords or like sums."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.models.lp_tokens import NAME, SIGNS, VALUE, Cursor
from refimpl.formats.text.source import Source

_KEYWORDS = {
    "rows": r"subject +to(?: *:)?|such +that(?: *:)?|s\.t\.?|st\.?|lazy +constraints(?: +[123] *$)?",
    "cuts": r"user +cuts",
    "other": r"general +constraints?|gen +cons|gencons|pwlobj|pwl|scenario",
    "bounds": r"bounds?",
    "binary": r"binary|binaries|bin",
    "general": r"generals?|gen|integers?|int",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos",
    "end": r"end",
}
# A keyword starts its line. Before an operator, a colon or "free" it is the name of a row or variable.
HEADER = re.compile(
    r"(?:\n|\A) *+(?=[bceglipsu])(?:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in _KEYWORDS.items())
    + r")(?!\S)(?! *+(?:[:<>=]|free *+$))",
    re.IGNORECASE | re.MULTILINE | re.ASCII,
)
_LISTS = ("binary", "general", "semi")
_PULP_LISTS = ("Binaries", "Generals")  # below these PuLP writes one name to a line, with no indent
_OPERATOR = re.compile(r" *+[+*-]")
_ALONE = re.compile(r" *+\n\S")
_LABEL = re.compile(r"^ *+(\S+):(?!\S)", re.MULTILINE)
_USUAL_LABEL = re.compile(rf"{NAME}|[0-9]\w*|.*:")
_USUAL = re.compile(rf"{NAME}|{VALUE}|{SIGNS}")


class _Section(NamedTuple):
    kind: str
    header: str  # with its indent
    opening: int  # where the header starts
    start: int  # and ends


def sections(source: Source, text: str, notices: list[str]) -> Iterator[tuple[str, Cursor]]:
    """Yield the kind and the text of each section of `text`, having made sure that the file is whole."""
    found = _find(text, notices)
    if found[-1].kind != "end":
        if text.rstrip().endswith(";"):
            cause = "this is lp_solve's LP format, not CPLEX's: convert it with lp_solve -parse -wfmps"
            raise source.error(cause, Cursor(source, text, 1).line)
        raise source.error('the file is cut short: it has no line "End"', text.rstrip().count("\n") + 1)
    bodies, line, counted = [], 1, 0
    ends = [*(section.opening for section in found[1:]), len(text)]
    for section, end in zip(found, ends, strict=True):
        line, counted = line + text.count("\n", counted, section.start), section.start
        bodies.append((section.kind, text[section.start : end], line))
    rest = Cursor(source, *bodies.pop()[1:])
    if not rest.done:
        raise rest.expected('nothing after "End"')
    unusual = {name for kind, body, line in bodies for name in _unusual_names(source, kind, body, line)}
    for kind, body, line in bodies:
        yield kind, Cursor(source, body, line, unusual)


def _find(text: str, notices: list[str]) -> list[_Section]:
    """Return the sections up to the first real End."""
    matches = list(HEADER.finditer(text))
    last_rows = max((match.start() for match in matches if match.lastgroup == "rows"), default=0)
    found, words, names = [_Section("objective", "", 0, 0)], set[str](), []
    for match in matches:
        here, this = found[-1], _Section(str(match.lastgroup), match[0].lstrip("\n"), *match.span())
        opens_rows = here.kind == "objective" and this.opening == last_rows
        if (
            here.kind in ("objective", "rows", "cuts")
            and _OPERATOR.match(text, this.start)
            and not opens_rows
        ):
            continue  # a variable with a keyword's name starts this line of a sum
        if here.kind in _LISTS and match is not matches[-1] and _is_laid_out_as_name(text, here, this):
            words = words or set(text[: next(s for s in found if s.kind in _LISTS).opening].split())
            if this.header.strip() in words:
                names.append(this.header.strip())
                continue
        found.append(this)
        if this.kind == "end":
            break
    if names:
        notices.append(f"keywords read as the names of variables: {quote_some(names)}")
    return found


def _is_laid_out_as_name(text: str, inside: _Section, word: _Section) -> bool:
    """Whether a keyword stands in a list of variables as a name would, and not as a header would."""
    indent, usual = (len(s.header) - len(s.header.lstrip()) for s in (word, inside))
    pulp = inside.header in _PULP_LISTS and word.header not in _PULP_LISTS
    return indent > usual or (
        _ALONE.match(text, word.start) is not None and (pulp or word.kind == inside.kind)
    )


def _unusual_names(source: Source, kind: str, body: str, line: int) -> Iterator[str]:
    """Yield the names such as `bid-1` that a section declares. Gurobi and PuLP set them off by spaces."""
    if kind in ("objective", "rows", "cuts", "sos"):
        for label in _LABEL.findall(body):
            if not _USUAL_LABEL.fullmatch(label):
                yield from (label, f"Rg{label}")  # Gurobi's slack for a ranged row
    elif kind in (*_LISTS, "bounds"):
        for word in re.finditer(r"\S++", body):
            if kind in _LISTS and word[0].isdigit():
                cause = f"expected the name of a variable, not {quote(word[0])}: LP files cannot tell it"
                raise source.error(
                    f"{cause} from a number. Rename it, or write MPS",
                    line + body.count("\n", 0, word.start()),
                )
            is_bound = kind == "bounds" and re.search(r"[<>=]|^[+-]", word[0])
            if not _USUAL.fullmatch(word[0]) and re.search(r"\w", word[0]) and not is_bound:
                yield word[0]
