"""Pabulib's voters as agents: what each kind of ballot says that a project is worth."""

from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from itertools import chain

from refimpl.errors import LimitError, quote, quote_some
from refimpl.formats.instances.pabulib.sections import Meta, Table, amounts, entry
from refimpl.formats.text.decimals import Written
from refimpl.formats.text.source import MAX_COUNT, Source
from refimpl.model.instance import Agent

_REPEATS = {  # each vote_type, and its rule for a project that one ballot lists again
    "approval": "an approval counts once",
    "choose-1": "a vote counts once",
    "cumulative": "its points are added up",
    "scoring": "its highest score counts",
    "ordinal": "it keeps its best rank, and the repeat takes no rank",
}
_ONE = Fraction(1)


def voters(
    source: Source, meta: dict[str, Meta], votes: Table, projects: Collection[str]
) -> tuple[list[Agent], Counter[str], Counter[str]]:
    """Return an agent for each voter and, by project, the ballots that list it and its repeats on them."""
    kind = _vote_type(source, meta, votes)
    scored = kind in ("cumulative", "scoring")
    id_at, vote_at = votes.column("voter_id", source), votes.column("vote", source)
    points_at = votes.column("points", source) if scored else None
    others = [
        (k, name) for k, name in enumerate(votes.columns) if name and k not in (id_at, vote_at, points_at)
    ]
    default = _default_values(source, meta, votes, projects) if kind == "scoring" else {}
    ranks = [Fraction(rank) for rank in range(len(projects) + 1)] if kind == "ordinal" else []
    known = {project: project for project in projects}  # so that all ballots share one copy of each id
    lines: dict[str, int] = {}
    agents, ballots, repeats, repeating = [], [], Counter[str](), []
    for line, cells in votes.records:
        name = cells[id_at]
        if not name:
            raise source.error("this voter has no voter_id", line)
        if lines.setdefault(name, line) != line:
            raise source.error(f"voter {quote(name)} has already voted on line {lines[name]}", line)
        ballot = listed = _ballot(source, cells[vote_at], known, name, line)
        if len(listed) > 1 and len(set(listed)) < len(listed):
            ballot = list(dict.fromkeys(listed))
            again = Counter(listed) - Counter(ballot)
            repeats += again
            repeating.append(f"voter {quote(name)} on line {line} repeats project {quote(next(iter(again)))}")
        if points_at is not None:
            values = default | _points(source, cells[points_at], listed, name, line, kind)
        elif kind == "ordinal":
            values = dict(zip(ballot, ranks[len(ballot) : 0 : -1], strict=True))
        elif kind == "choose-1" and len(ballot) > 1:
            raise source.error(f"voter {quote(name)} chooses {len(ballot)} projects in a choose-1 vote", line)
        else:
            values = dict.fromkeys(ballot, _ONE)
        ballots.append(ballot)
        agents.append(Agent(name, values, {column: cells[k] for k, column in others if cells[k]}))
    if repeating:
        source.notice(f"{repeating[0]} (ballots with repeats: {len(repeating):,}); {_REPEATS[kind]}")
    return agents, Counter(chain.from_iterable(ballots)), repeats


def _vote_type(source: Source, meta: dict[str, Meta], votes: Table) -> str:
    """Return the kind of ballot, and give notice of how it is read where there is a choice."""
    line, text = entry(source, meta, "vote_type")
    kind = text.lower()
    if kind not in _REPEATS:
        raise source.error(f"vote_type must be one of {', '.join(_REPEATS)}, not {quote(text)}", line)
    if kind == "ordinal":
        line, rule = meta.get("scoring_fn", (line, "Borda"))
        if rule.lower() != "borda":
            raise source.error(f"the only scoring_fn that can be read is Borda, not {quote(rule)}", line)
        source.notice("rankings are read as Borda points: a ballot of k projects gives k, k-1, ..., 1")
    if "points" in votes.columns and kind not in ("cumulative", "scoring"):
        source.notice(f'the column "points" does not count, since vote_type is {kind}')
    if weights := [column for column in votes.columns if column in ("weight", "weights", "vote_weight")]:
        source.notice(f"every voter counts once: the column {quote_some(weights)} is kept for reports only")
    return kind


def _default_values(
    source: Source, meta: dict[str, Meta], votes: Table, projects: Collection[str]
) -> dict[str, Fraction]:
    line, text = meta.get("default_score", (0, "0"))
    (score,) = amounts(source, [Written(text, "default_score", line)])
    if score and len(projects) * len(votes.records) > MAX_COUNT:
        cause = f"default_score gives every voter a value for every project, past the limit of {MAX_COUNT:,}"
        raise LimitError(cause, file=source.name, line=line)
    return dict.fromkeys(projects, score) if score else {}


def _ballot(source: Source, text: str, known: dict[str, str], voter: str, line: int) -> list[str]:
    try:
        ballot = [known[project] for project in text.split(",")]
    except KeyError:
        ballot = [project for part in text.split(",") if (project := part.strip())]
        for project in ballot:
            if project not in known:
                merged = all(part in known for part in project.split("."))
                hint = "; a spreadsheet may have taken the list for a number" if merged else ""
                cause = f"voter {quote(voter)} lists {quote(project)}, which is not in PROJECTS{hint}"
                raise source.error(cause, line) from None
    return ballot


def _points(
    source: Source, text: str, ballot: list[str], voter: str, line: int, kind: str
) -> dict[str, Fraction]:
    points = text.split(",") if text else []
    if len(points) != len(ballot):
        cause = f"voter {quote(voter)} lists {len(ballot)} projects, but {len(points)} points: {quote(text)}"
        raise source.error(cause, line)
    what = f"a score of voter {quote(voter)}"
    values: dict[str, Fraction] = {}
    for project, written in zip(ballot, points, strict=True):
        score = source.non_negative(written.strip(), what, line)
        if project in values:
            score = score + values[project] if kind == "cumulative" else max(score, values[project])
        values[project] = score
    return values
