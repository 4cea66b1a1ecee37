"""Files of bare numbers, whose only structure is their counts and their line breaks.

A *layout* walks over the words of a file, taking as many as the counts announce. It *fits* if it ends
where the file ends, and it is *in step* while each of its parts ends where a line ends. A whole file
is recognised by the layout that fits; a damaged one by the layout that stays in step the longest.
A *reserve* layout is a looser one, which damage could produce. It must be in step, and yields to the others.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from refimpl.errors import InputError, LimitError, RefimplError, quote
from refimpl.formats.text.decimals import Written, read_numbers
from refimpl.formats.text.source import Source
from refimpl.model import numbers
from refimpl.model.instance import Instance

Build: TypeAlias = Callable[[], Instance]
Layout: TypeAlias = Callable[["Walk"], list[Build]]

_HEAD = 1 << 16
_BEYOND_CHANCE = 500  # words; a damaged file with fewer often fits the counts of another layout
_COMMENT = r"(?:#|%|//).*+"
_NUMERIC = re.compile(r"[+-]?[0-9.,/]+(?:[eE][+-]?[0-9]+)?")


class Words:
    """The words of a file without its comments, and the line of each."""

    def __init__(self, source: Source, text: str) -> None:
        text = re.sub(_COMMENT, "", text).replace(";", " ")
        # The first number is a count, so a comma after it is a separator and not a decimal mark.
        text = text.replace(",", " ") if re.match(r"\s*+[0-9]++,", text) else re.sub(r",(?=\s)", " ", text)
        self.source = source
        self.texts: list[str] = []
        self.lines: list[int] = []
        for number, line in enumerate(text.split("\n"), 1):
            words = line.split()
            self.texts += words
            self.lines += [number] * len(words)
        self._respelled: dict[int, Fraction] = {}
        self._has_commas = "," in text

    def numbers(self, part: range, what: str) -> list[Fraction]:
        """Return the numbers at the positions `part`, which must not be negative."""
        if self._has_commas and not self._respelled:
            marked = [k for k, text in enumerate(self.texts) if _NUMERIC.fullmatch(text)]
            cells = [Written(self.texts[k], "the number", self.lines[k]) for k in marked]
            self._respelled = dict(
                zip(marked, read_numbers(self.source, cells, point_is_usual=True), strict=True)
            )
        values = []
        for k in part:
            text = numbers.to_text(self._respelled[k]) if k in self._respelled else self.texts[k]
            values.append(self.source.non_negative(text, what, self.lines[k]))
        return values


class Walk:
    """One layout's pass over the words."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.position = 0
        self.parts_in_step = 0
        self.out_of_step: InputError | None = None
        self.fault: RefimplError | None = None
        self.misfit = 0  # how many words are lacking or left over
        self.is_reserve = False
        self.builds: list[Build] = []

    @property
    def rest(self) -> int:
        return len(self.words.texts) - self.position

    def take(self, size: int, what: str) -> range:
        """Return the positions of the next `size` words, which are called `what` and should end a line."""
        start, end, lines = self.position, self.position + size, self.words.lines
        if size > self.rest:
            self.misfit = size - self.rest
            cause = f"the file ends in {what}, with {self.rest:,} of {size:,} there"
            raise self.error(f"{cause}: it is cut short, or a count is wrong", len(lines) - 1)
        self.position = end
        if self.out_of_step is None and (end == len(lines) or lines[end - 1] != lines[end]):
            self.parts_in_step += 1
        elif self.out_of_step is None:
            line = lines[end - 1] if lines[start] == lines[end - 1] else lines[start]
            cause = f"counting {size:,} from here for {what} ends in the middle of a line"
            self.out_of_step = self.words.source.error(
                f"{cause}: a number is missing or extra, or a count is wrong", line
            )
        return range(start, end)

    def count(self, position: int, what: str, least: int = 1) -> int:
        value = self.words.source.count(self.words.texts[position], what, self.words.lines[position])
        if value < least:
            raise self.error(f"{what} must be at least {least}", position)
        return value

    def members(self, part: range, most: int, what: str) -> list[int]:
        """Return the numbers at the positions `part`, each of which picks one of `most` things."""
        texts = self.words.texts[part.start : part.stop]
        picked = [int(text) if text.isascii() and text.isdigit() and len(text) < 20 else 0 for text in texts]
        for k, number in enumerate(picked):
            if not 1 <= number <= most:
                self.misfit = self.rest
                raise self.error(f"{what} must be from 1 to {most:,}, not {quote(texts[k])}", part[k])
        return picked

    def error(self, cause: str, position: int) -> InputError:
        return self.words.source.error(cause, self.words.lines[position] if self.words.lines else 1)


def single(block: Callable[[Walk], Build]) -> Layout:
    """Return the layout of a file that is one `block`."""
    return lambda walk: [block(walk)]


def reserve(block: Callable[[Walk], Build]) -> Layout:
    """Like `single`, for a reserve layout."""

    def layout(walk: Walk) -> list[Build]:
        walk.is_reserve = True
        return [block(walk)]

    return layout


def counted(block: Callable[[Walk], Build]) -> Layout:
    """Return the layout of a file that is a count, and then `block` so many times."""

    def layout(walk: Walk) -> list[Build]:
        count = walk.count(walk.take(1, "the number of instances").start, "the number of instances")
        builds: list[Build] = []
        while len(builds) < count:
            if not walk.rest:
                raise walk.error(f"the file declares {count:,} instances, but has {len(builds):,}", 0)
            builds.append(block(walk))
        return builds

    return layout


def sniff(text: str) -> bool:
    """Tell whether the first line that is not a comment holds only numbers."""
    return (
        re.match(rf"(?:\s++|{_COMMENT})*+[+-]?[0-9][0-9eE.,;+ \t-]*+(?:{_COMMENT})?(?:\n|\Z)", text)
        is not None
    )


def read(source: Source, formats: Mapping[str, Sequence[Layout]], text: str | None = None) -> Instance:
    """Return the instance that `source.index` picks, by whichever layout of `formats` fits.

    `text` stands for the source's own, line for line, where prose had to be blanked.
    """
    text = source.text if text is None else text
    if len(text) > 16 * _HEAD:  # refuse a count past the limit before splitting all of a large file
        head = Words(source, text[:_HEAD])
        if isinstance(error := _diagnosis(head, _walks(head, formats), False), LimitError):
            raise error
    words = Words(source, text)
    walks = _walks(words, formats)
    whole = [(name, walk) for name, walk in walks if walk.fault is None]
    spare = [(name, walk) for name, walk in whole if walk.is_reserve and walk.out_of_step is None]
    fitting = [(name, walk) for name, walk in whole if not walk.is_reserve]
    chosen = [(name, walk) for name, walk in fitting if walk.out_of_step is None] or spare
    if not chosen and (len(formats) == 1 or _counts_suffice(words)):
        furthest = max(walk.parts_in_step for _, walk in (walks if len(formats) > 1 else fitting or walks))
        chosen = [(name, walk) for name, walk in fitting if walk.parts_in_step == furthest]
    if not chosen:
        error = _diagnosis(words, walks, len(formats) > 1)
        if fitting:
            error.cause += f". If the lines are merely wrapped so, --format {fitting[0][0]} fits the counts"
        raise error
    if len(names := dict(chosen)) > 1:
        raise source.error(f"these numbers fit {' and '.join(names)} alike: say which with --format")
    name, walk = chosen[0]
    if spare and not walk.is_reserve:
        source.notice(f"read as {name}, though the numbers also fit {spare[0][0]}: --format says which")
    if walk.out_of_step:
        source.notice(f"read as {name}, which its counts fit though its lines do not; --format names another")
    return walk.builds[source.choose(len(walk.builds))]()


def _counts_suffice(words: Words) -> bool:
    """Tell whether counts alone may name a format: there is one line, or too many words for chance."""
    return words.lines[:1] == words.lines[-1:] or len(words.texts) >= _BEYOND_CHANCE


def _walks(words: Words, formats: Mapping[str, Sequence[Layout]]) -> list[tuple[str, Walk]]:
    return [(name, _walk(words, layout)) for name, layouts in formats.items() for layout in layouts]


def _walk(words: Words, layout: Layout) -> Walk:
    walk = Walk(words)
    try:
        walk.builds = layout(walk)
        if walk.rest:
            walk.misfit = walk.rest
            cause = f"the counts announce nothing from {quote(words.texts[walk.position])} on"
            raise walk.error(f"{cause}: a count is wrong, or there are extra numbers", walk.position)
    except RefimplError as error:
        walk.fault = error
    return walk


def _diagnosis(words: Words, walks: list[tuple[str, Walk]], guessed: bool) -> RefimplError:
    """Return the first sign of damage, as the likeliest layout sees it."""
    name, walk = max(walks, key=lambda pair: (pair[1].parts_in_step, -pair[1].misfit))
    # Once out of step, a walk takes weights for counts, so its later faults mean nothing.
    early = walk.out_of_step if walk.parts_in_step else None
    error = early or walk.fault or walk.out_of_step or words.source.error("the numbers fit no layout")
    if isinstance(error, LimitError):
        return error
    if sniff(words.source.text):
        for text, line in zip(words.texts, words.lines, strict=True):
            if not _NUMERIC.fullmatch(text):
                return words.source.error(f"{quote(text)} is not a number", line)
    if guessed:
        tried = ", ".join(dict(walks))
        nearest = f"If it is a damaged {name} file, {error.cause}. " if walk.parts_in_step > 1 else ""
        error.cause = (
            f"the numbers fit none of the layouts that were tried: {tried}. "
            f"{nearest}With --format, the message says where the file departs from that layout"
        )
    return error
