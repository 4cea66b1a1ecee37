"""A pool of volunteers and its quotas, as the two sheets that sortition tools use."""

import os
from fractions import Fraction
from typing import Any

from refimpl.errors import quote, quote_some
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.grid import note_total, total_label
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import Table, plain_title, read_table
from refimpl.model.instance import Instance
from refimpl.model.panels import PanelQuota, Volunteer, panel_of, quota_columns
from refimpl.model.vectors import folded

_BOUNDS = {"min": ("minimum", "at least", "lower"), "max": ("maximum", "at most", "upper")}
_LABELS = {"category": (), "feature": (), "value": (), "name": ()}
_OWNERS = ("person", "volunteer", "respondent", "participant", "agent", "nationbuilder")


def read_panel(
    pool_path: str | os.PathLike[str], quotas_path: str | os.PathLike[str], size: int, **reading: Any
) -> Instance:
    """Return the instance of choosing `size` volunteers within the quotas. `reading` is as for any sheet."""
    pool = read_source(pool_path, **reading)
    reading["index"] = None  # it picks the sheet of the pool
    sheet = read_source(quotas_path, **reading)
    quotas = _quotas(read_table(sheet, _BOUNDS, _LABELS))
    instance = panel_of(_volunteers(pool, quotas), quotas, Fraction(size), pool.notice)
    pool.announce()
    sheet.announce()
    return instance


def _quotas(table: Table) -> list[PanelQuota]:
    source = table.source
    columns = quota_columns(list(table.columns))
    if columns is None:
        raise source.error("the header must be feature,value,min,max or category,feature,min,max", table.line)
    if not table.rows:
        raise source.error("there is no quota below the header", table.line)
    bounds = {}
    for side in _BOUNDS:
        given = [row for row in table.rows if row.cells[side]]
        bounds[side] = dict(zip((row.line for row in given), table.numbers(side, given), strict=True))
    quotas = []
    for line, cells in table.rows:
        if total_label([cells[columns[0]]]) and not cells[columns[1]]:
            note_total(source, line)
            continue
        if empty := next((column for column in columns if not cells[column]), None):
            raise source.error(f"the cell for {quote(empty)} is empty: fill it in on every row", line)
        feature, value = (str(cells[column]) for column in columns)
        low, high = bounds["min"].get(line, Fraction()), bounds["max"].get(line)
        quotas.append(PanelQuota(feature, value, low, high, source.name, line))
    return quotas


def _volunteers(source: Source, quotas: list[PanelQuota]) -> list[Volunteer]:
    spellings = {folded(quota.feature): quota.feature for quota in reversed(quotas)}
    features = {feature: (plain_title(feature),) for feature in sorted(spellings.values())}
    ids = [title for owner in _OWNERS for title in (f"{owner} id", owner)] + ["name", "full name"]
    taken = {title for (title,) in features.values()}
    table = read_table(
        source,
        features,
        {"id": [title for title in ids if title not in taken]} if "id" not in taken else {},
        names={quota.value for quota in quotas},
        keep_others=True,
    )
    if not table.rows:
        raise source.error("there is no volunteer below the header", table.line)
    named = "id" in table.columns and "id" not in taken
    if not named:
        source.notice('there is no column "id", so the volunteers were numbered from 1')
    others = [column for column in table.others if column.title]
    if others:
        titles = quote_some(column.title for column in others)
        source.notice(f"these columns have no quota, and will show in certificates too: {titles}")
    pool = []
    for position, (line, cells) in enumerate(table.rows, 1):
        if named and not cells["id"]:
            raise source.error(f"the cell for {quote(table.titles['id'])} is empty: fill it in", line)
        attributes = {column.title: str(column.cells[line]) for column in others}
        attributes |= {feature: str(cells[feature]) for feature in features}
        pool.append(Volunteer(str(cells["id"] if named else position), attributes, source.name, line))
    return pool
