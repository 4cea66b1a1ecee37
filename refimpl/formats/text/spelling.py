"""Names typed by hand, where "Stage" and "stage" are one thing and "stages" may be."""

import re
from collections import Counter
from collections.abc import Iterable

from refimpl.errors import quote
from refimpl.formats.text.source import Source
from refimpl.model.vectors import folded


def name_key(name: str) -> str:
    """Return what all spellings of `name` share. Programs write the whole number 2 as 2.0, too."""
    key = folded(name)
    return match[1] if (match := re.fullmatch(r"([0-9]+)\.0+", key)) else key


def one_spelling(source: Source, kind: str, names: Iterable[str]) -> dict[str, str]:
    """Map each name to the commonest of those that fold alike, whatever their order.

    Names that were merged get a notice. So do names that differ only in punctuation or a final "s",
    which stay apart.
    """
    counts = Counter(names)
    usual: dict[str, str] = {}
    by_stem: dict[str, str] = {}
    spelling, merged, alike = {}, [], []
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        key = name_key(name)
        first = usual.setdefault(key, name)
        spelling[name] = " ".join(first.split())
        if first != name:
            merged.append(f"{quote(name)} was read as the {kind} {quote(first)}")
        elif (similar := by_stem.setdefault(_stem(key), name)) != name:
            alike.append(f"{quote(similar)} and {quote(name)} were read as different {kind}s")
    for remarks in (merged, alike):
        if remarks:
            source.notice(
                remarks[0] + (f", with {len(remarks) - 1:,} more such cases" if remarks[1:] else "")
            )
    return spelling


def _stem(key: str) -> str:
    return re.sub(r"(?<![0-9])[\W_]|[\W_](?![0-9])|(?<=[a-z]{3})s\b", "", key) or key
