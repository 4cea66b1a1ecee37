import csv
import gzip
import re
import warnings
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refimpl.errors import InputError, LimitError, Notice
from refimpl.formats.instances import FORMATS
from refimpl.formats.instances.reading import read_instance
from tests.formats import test_bare, test_bidsheet, test_cats, test_layouts, test_native
from tests.formats.saved import read, refusal

EXAMPLES = Path(__file__).parents[2] / "examples"
SAMPLES = [
    ("json", test_native.TEXT),
    ("cats", test_cats.TEXT),
    ("csv", test_bidsheet.TEXT),
    ("knapsack", test_bare.KNAPSACK),
    ("knapsack", test_bare.PISINGER),
    ("gap", test_bare.GAP),
    ("mknap", "1\n" + test_bare.MKNAP),
    ("mknap2", test_bare.MKNAP2),
    ("mknap2", "problem A\n" + test_bare.MKNAP2),
    *test_layouts.SAMPLES,
]
each_sample = pytest.mark.parametrize("format, text", SAMPLES, ids=[format for format, _ in SAMPLES])


@each_sample
def test_the_content_decides_the_format(format, text):
    assert (
        read(text) == read(text, format=format.upper(), index=1) == read(gzip.compress(text.encode("utf-16")))
    )
    assert "only one instance" in refusal(text, index=2)[1]


@each_sample
def test_a_wrong_format_is_refused(format, text):
    for other in set(FORMATS) - {format, "mknap" if format == "mknap2" else format}:  # equal counts
        assert refusal(text, format=other)[1]


def test_a_wrong_format_gets_a_hint():
    assert "looks like cats, not gap" in refusal(test_cats.TEXT, format="gap")[1]


@pytest.mark.parametrize("title", ["Maximum bids", "2031", "[2031] auction", "Goods and bids", "NAME"])
def test_a_title_does_not_hide_a_bid_sheet(title):
    assert read(f"{title}\n{test_bidsheet.TEXT}") == read(test_bidsheet.TEXT)


def test_a_point_stands_for_its_instance_only_where_no_optimum_is_asked_for():
    matrix = "0.5,0.5\n0.5,0.5\n"
    assert "this is a point" in refusal(matrix)[1]
    assert {(row.minimum, row.capacity) for row in read(matrix, optimum=False).constraints} == {(1, 1)}
    assert "already bids" in refusal("bidder,price,items\nA,0.5,1\nA,0.4,1\n", optimum=False)[1]


def test_what_is_not_an_instance():
    line, cause = refusal("\nDear all,\nhere are the bids.\n")
    assert line == 2 and "Dear all" in cause and "--format" in cause
    assert "a lottery, not an instance" in refusal("probability,chosen\n1,a\n")[1]


@pytest.mark.parametrize("options", [{"format": "xlsx"}, {"index": 0}, {"index": True}, {"index": "1"}])
def test_bad_options_name_their_flag(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))} must be"):
        read_instance(EXAMPLES / "auction.txt", **options)


def test_notices_are_warnings_that_name_the_file(tmp_path):
    (tmp_path / "jobs.json").write_text(test_bare.GAP)
    with pytest.warns(Notice, match=r"jobs\.json: the assignment") as caught:
        read_instance(tmp_path / "jobs.json")
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name, variables, agents", [("auction.txt", 12, 8), ("bids.csv", 8, 5)])
def test_the_examples_are_read_without_notices(name, variables, agents):
    instance = read_instance(EXAMPLES / name)
    assert (len(instance.variables), len(instance.agents)) == (variables, agents)


SPLINTERS = [*'\n\r\0 ,;"#%{}[]:+-*x0.\\²é', "", "1e999999999", "9" * 5000, "1/0", "1,000", "null", "problem"]
edits = st.tuples(
    st.floats(0, 1), st.integers(0, 6), st.sampled_from(SPLINTERS).map(str.encode) | st.binary(max_size=2)
)


@each_sample
@given(st.lists(edits, min_size=1, max_size=3), st.booleans())
@settings(max_examples=2 * settings().max_examples)
def test_damage_gives_only_typed_errors(format, text, changes, named):
    data = text.encode()
    for where, length, splinter in changes:
        start = int(where * len(data))
        data = data[:start] + splinter + data[start + length :]
    with suppress(InputError, LimitError):
        assert repr(read(data, format=format if named else None)).startswith("<Instance")


@each_sample
def test_a_file_cut_anywhere_before_its_last_line_is_refused(format, text):
    if format == "csv":  # it declares no count, so only a cut before a row's items shows
        ends = [text.rindex(","), text.rindex(",") + 1, text.rindex("B b") + 1]
    else:
        whole = text.removesuffix("\n30\n") if text == test_bare.MKNAP2 else text  # its optimum is optional
        ends = range(1, whole.rstrip("-\n").rindex("\n"))
    for end in ends:
        assert refusal(text[:end])[1]


@pytest.mark.parametrize("folder", ["cats", "knapsack", "mknap", "gap"])
def test_the_corpus_is_detected_and_has_the_expected_sizes(corpus, folder):
    with open(corpus / "expected.tsv") as file:
        expected = {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}
    for path in sorted((corpus / folder).iterdir()):
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always")
            instance = read_instance(path, index=1)
        assert len(notices) == (folder == "gap"), path.name
        if row := expected.get(f"{folder}/{path.name}"):
            sizes = (len(instance.variables), len(instance.oversized))
            assert sizes == (int(row["variables"]), int(row["oversized"])), path.name


def test_every_problem_of_mknap2_is_read(corpus):
    names = [read_instance(corpus / "mknap/mknap2.txt", index=k).description for k in range(1, 49)]
    assert (names[0], names[-1], len(set(names))) == ("SENTO1.DAT", "HP2.DAT", 48)


def test_the_examples_in_the_manual_are_read():
    pages = (EXAMPLES.parent / "docs" / name for name in ("formats.md", "formats-sheets.md"))
    page = "".join(path.read_text(encoding="utf-8") for path in pages)
    blocks = re.findall(r"```(?:json|csv|text)\n(.*?)```", page, re.DOTALL)
    assert [len(read(block).variables) for block in blocks] == [2, 3, 3]
    assert "Radio:2*power_point+stage" in read(blocks[2]).variables
    assert all(f"`{format}`" in page for format in FORMATS)
