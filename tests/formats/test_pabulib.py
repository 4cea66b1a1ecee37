import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import LimitError
from refimpl.formats.instances.pabulib import election as pabulib
from refimpl.model.instance import Agent, Constraint, Instance
from tests.formats.test_model import EXAMPLES, damaged, error_is_typed_and_placed, parse, refusal, rows

PLAIN = """META
key;value
description;Spring round
num_projects;3
num_votes;2
budget;1000.5
vote_type;approval
PROJECTS
project_id;cost;votes;name;category
1;600;2;"Trees; ""big"" ones";green
2;400.25;1;Café;culture,green
30;0;1;;
VOTES
voter_id;vote;age
v1;1,2;34
v2;1,30;
"""


def with_meta(*entries, text=PLAIN):
    """The first entry is on line 8."""
    return text.replace("PROJECTS", "\n".join([*entries, "PROJECTS"]))


def with_points(kind, first="3,1", second="2.5, 0"):
    text = PLAIN.replace("approval", kind).replace(";age", ";points")
    return text.replace(";34", f";{first}").replace("1,30;", f"1,30;{second}")


def values(instance):
    return [agent.values for agent in instance.agents]


def saved_again(text, split_at, **dialect):
    """As a spreadsheet does it: every line is padded to the widest."""
    table = list(csv.reader(io.StringIO(text), delimiter=split_at))
    output = io.StringIO()
    width = max(map(len, table))
    csv.writer(output, lineterminator="\n", **dialect).writerows(r + [""] * (width - len(r)) for r in table)
    return output.getvalue()


def test_a_plain_election():
    instance, notices = parse(pabulib, PLAIN)
    assert instance == Instance(
        ["1", "2", "30"],
        [Constraint("budget", {"1": 600, "2": "400.25"}, "1000.5")],
        [Agent("v1", {"1": 1, "2": 1}, {"age": "34"}), Agent("v2", {"1": 1, "30": 1})],
        titles={"1": 'Trees; "big" ones', "2": "Café"},
        description="Spring round",
    )
    assert not notices


def test_the_example_reads_without_a_notice():
    instance, notices = parse(pabulib, (EXAMPLES / "budget.pb").read_text())
    assert (len(instance.titles), len(instance.agents), notices) == (8, 60, "")
    assert all(agent.attributes.keys() == {"age", "district"} for agent in instance.agents)


@pytest.mark.parametrize(
    "text",
    [
        saved_again(PLAIN, ";", delimiter=";"),
        saved_again(PLAIN, ";", delimiter=","),
        saved_again(PLAIN, ";", delimiter="\t"),
        saved_again(PLAIN, ";", delimiter=";", quoting=csv.QUOTE_ALL),
        saved_again(PLAIN, ",", delimiter=","),
        "sep=;\n" + PLAIN,
        PLAIN.replace("\n", "\n\n;;;\n"),
        PLAIN.replace("1,2;", " 1 , 2, ; ").replace(';"Trees', '; "Trees'),
        PLAIN.replace("1000.5", "1000,5").replace("400.25", "400,25"),
        PLAIN.replace("1000.5", "1.000,50").replace("400.25", "400,25"),
        PLAIN.replace("1000.5", "1 000.50"),
        PLAIN.replace("META", "Meta")
        .replace("voter_id;vote", "Voter ID;VOTE")
        .replace("approval", "Approval"),
        PLAIN.replace("vote_type;", "vote_type: "),
        PLAIN.replace("key;value\n", ""),
        PLAIN.replace("VOTES", ";;VOTES"),
        PLAIN.replace("voter_id;vote;age\nv1;1,2;34\nv2;1,30;", "age;vote;voter_id\n34;1,2;v1\n;1,30;v2"),
        PLAIN.replace("1,30;\n", "1,30"),
    ],
    ids=range(17),
)
def test_files_as_saved_and_typed_give_the_same_instance(text):
    assert pabulib.sniff(text)
    assert parse(pabulib, text) == parse(pabulib, PLAIN)


@pytest.mark.parametrize("kind", ["cumulative", "scoring"])
def test_points_are_values(kind):
    instance, notices = parse(pabulib, with_points(kind))
    assert (values(instance), notices) == ([{"1": 3, "2": 1}, {"1": Fraction(5, 2)}], "")


def test_unlisted_projects_get_the_default_score():
    instance, _ = parse(pabulib, with_meta("default_score;2", text=with_points("scoring")))
    assert values(instance) == [{"1": 3, "2": 1, "30": 2}, {"1": Fraction(5, 2), "2": 2}]


def test_rankings_are_borda_points():
    instance, notices = parse(pabulib, PLAIN.replace("approval", "ordinal").replace("1,2;", "2,30,1;"))
    assert values(instance) == [{"2": 3, "30": 2, "1": 1}, {"1": 2, "30": 1}] and "Borda" in notices


def test_choose_1_and_a_blank_ballot():
    text = PLAIN.replace("approval", "choose-1").replace("1,2;", "2;").replace("1,30;", ";")
    assert values(parse(pabulib, text)[0]) == [{"2": 1}, {}]


@pytest.mark.parametrize(("kind", "plural"), [("category", "categories"), ("neighborhood", "neighborhoods")])
def test_group_budgets_are_constraints(kind, plural):
    text = with_meta(
        f"{plural};Green, culture", f"budget_per_{kind};700,300", text=PLAIN.replace("category", kind)
    )
    instance, notices = parse(pabulib, text)
    assert rows(instance)[f"{kind} Green"] == ({"1": 600, "2": 400.25}, 700)
    assert rows(instance)[f"{kind} culture"] == ({"2": 400.25}, 300)
    assert instance.oversized == ("2",) and 'limits: "30"' in notices


@pytest.mark.parametrize("budget", ["1000.5", "2000000000"])
def test_a_withdrawn_project_cannot_be_chosen_whatever_the_budget(budget):
    instance, notices = parse(pabulib, PLAIN.replace("600", "999999999").replace("1000.5", budget))
    assert instance.oversized == ("1",) and 'withdrawn: "1"' in notices


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (with_meta("min_project_score_threshold;2"), 'it would bar "2", "30"'),
        (with_meta("max_project_cost;500"), 'it would bar "1"'),
        (with_meta("min_project_cost;1"), 'it would bar "30"'),
        (PLAIN.replace("600;2", "600;5"), '"1" has 5 under "votes", but the ballots give it 2'),
        (PLAIN.replace("num_votes;2\n", ""), "no num_votes"),
        (PLAIN.replace(";age", ";weight"), "every voter counts once"),
        (with_points("approval"), '"points" does not count'),
        ("Results, final\n\n" + PLAIN, '"Results, final"'),
    ],
    ids=range(8),
)
def test_what_is_not_applied_gets_a_notice(text, notice):
    instance, notices = parse(pabulib, text)
    plain, _ = parse(pabulib, PLAIN)
    assert (rows(instance), values(instance)) == (rows(plain), values(plain)) and notice in notices


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (PLAIN.replace("num_votes;2", "num_votes;3"), 5, "num_votes is 3, but VOTES has 2"),
        (PLAIN.replace("num_projects;3", "num_projects;2"), 4, "but PROJECTS has 3"),
        (PLAIN.replace("30;0", "2;0"), 12, '"2" is already on line 11'),
        (PLAIN.replace("v2", "v1"), 16, "already voted on line 15"),
        (PLAIN.replace("v2", ""), 16, "no voter_id"),
        (PLAIN.replace("1,2;", "1,7;"), 15, '"7", which is not in PROJECTS'),
        (PLAIN.replace("1,2;", "1.2;"), 15, "taken the list for a number"),
        (PLAIN.replace("600", "-600"), 10, "must not be negative"),
        (PLAIN.replace("600", "many"), 10, 'the cost of project "1"'),
        (PLAIN.replace("1000.5", "1,000").replace("400.25", "400"), 6, "ambiguous"),
        (PLAIN.replace("budget;1000.5\n", ""), 2, 'no entry "budget"'),
        (PLAIN.replace("approval", "range"), 7, "vote_type must be one of"),
        (PLAIN.replace("approval", "choose-1"), 15, "chooses 2 projects"),
        (PLAIN.replace("approval", "cumulative"), 14, 'no column "points"'),
        (PLAIN.replace(";age", ";vote"), 14, 'two columns "vote"'),
        (PLAIN.replace("Café", "Tea;cake"), 11, "6 cells"),
        (PLAIN.replace("Café", '"Café'), 11, "not closed"),
        (PLAIN.replace("Spring", '"Spring'), 3, "not closed"),
        (PLAIN.replace("PROJECTS", "PROJECTS\nSpring"), 9, 'a header with "project_id", not "Spring"'),
        (PLAIN + "VOTES\n", 17, "a second section"),
        (PLAIN[: PLAIN.index("VOTES")], 12, "cut short"),
        (PLAIN[: PLAIN.index(",30")], 16, "cut short"),
        (with_points("scoring", "3"), 15, "2 projects, but 1 points"),
        (with_points("scoring", "3,-1"), 15, "must not be negative"),
        (with_meta("budget;5"), 8, "first on line 6"),
        (with_meta("scoring_fn;other").replace("approval", "ordinal"), 8, "Borda"),
        (with_meta("budget_per_category;5,5"), 2, 'no entry "categories"'),
        (with_meta("categories;a,b", "budget_per_category;5"), 9, "1 amounts, but categories has 2"),
        (with_meta("neighborhoods;a", "budget_per_neighborhood;5"), 11, 'no column "neighborhood"'),
    ],
    ids=range(29),
)
def test_errors_name_their_line_and_cause(text, line, cause):
    found_line, found = refusal(pabulib, text)
    assert cause in found and found_line == line


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("num_votes;2", "num_votes;1000000000000", 5),
        ("1000.5", "1e999999999", 6),
        ("600", "9" * 100_001, 10),
        ("Café", "x" * 200_000, 11),
        (";age", ";" * 5000 + "age" + "\nv" * 5000, 14),
    ],
    ids=range(5),
)
def test_limits(old, new, line):
    with pytest.raises(LimitError) as caught:
        parse(pabulib, PLAIN.replace(old, new))
    assert caught.value.line == line


def test_a_default_score_cannot_blow_up_a_small_file():
    lines = ["META", "key;value", "budget;1", "vote_type;scoring", "default_score;1"]
    lines += ["PROJECTS", "project_id;cost", *(f"{k};1" for k in range(3200))]
    lines += ["VOTES", "voter_id;vote;points", *(f"{k};;" for k in range(3200))]
    with pytest.raises(LimitError, match="default_score"):
        parse(pabulib, "\n".join(lines))


def test_every_truncation_that_loses_a_vote_is_an_error():
    for length in range(PLAIN.index("1,30;") + len("1,30")):
        assert refusal(pabulib, PLAIN[:length])[0] <= PLAIN.count("\n", 0, length) + 1


def test_the_column_score_shows_points_that_are_cut_short():
    text = with_points("cumulative", "1,1", "1,1").replace(";votes;", ";score;").replace("30;0;1", "30;0;12")
    assert parse(pabulib, text.rstrip() + "2")[1] == ""
    assert refusal(pabulib, text.rstrip())[0] == 16


IDS = st.from_regex(r"[A-Z0-9/-]{1,3}", fullmatch=True)
LABELS = st.text('ab ;,"é<=\t', min_size=1).map(str.strip).filter(bool)
AMOUNTS = st.decimals(0, 10**6, places=2)


@given(
    st.data(), st.dictionaries(IDS, st.tuples(AMOUNTS, LABELS), min_size=1), AMOUNTS, st.sampled_from(";,\t")
)
def test_round_trip(data, projects, budget, separator):
    ballots = st.dictionaries(st.sampled_from(list(projects)), st.integers(0, 9))
    voters = data.draw(st.dictionaries(IDS, st.tuples(ballots, LABELS)))
    table = [["META"], ["key", "value"], ["budget", budget], ["vote_type", "cumulative"]]
    table += [["PROJECTS"], ["project_id", "cost", "name"], *([p, *rest] for p, rest in projects.items())]
    table += [["VOTES"], ["voter_id", "vote", "points", "area"]]
    table += [[v, ",".join(b), ",".join(map(str, b.values())), area] for v, (b, area) in voters.items()]
    output = io.StringIO()
    csv.writer(output, delimiter=separator, lineterminator="\n").writerows(table)
    assert parse(pabulib, output.getvalue())[0] == Instance(
        projects,
        [Constraint("budget", {p: cost for p, (cost, _) in projects.items()}, budget)],
        [Agent(voter, ballot, {"area": area}) for voter, (ballot, area) in voters.items()],
        titles={p: title for p, (_, title) in projects.items()},
        description="\nvalues: points",
    )


RICH = with_meta("categories;green,culture", "budget_per_category;700,500", text=with_points("scoring"))


@given(damaged(RICH, ["\nVOTES\n", "\nMETA\n", ";", ",", '"', "-", "1e99999", "\n", "\0"]))
def test_damaged_files_give_only_typed_errors(text):
    assert error_is_typed_and_placed(pabulib, text)


@pytest.mark.parametrize(
    ("kind", "expected", "rule"),
    [
        ("approval", {"1": 1, "2": 1}, "counts once"),
        ("ordinal", {"1": 2, "2": 1}, "best rank"),
        ("cumulative", {"1": 7, "2": 1}, "added up"),
        ("scoring", {"1": 4, "2": 1}, "highest"),
    ],
)
@pytest.mark.parametrize("total", ["2", "3"])  # a city's total may count the repeat
def test_a_ballot_may_repeat_a_project(kind, expected, rule, total):
    text = with_points(kind, "3,1,4").replace("v1;1,2;", "v1;1,2,1;").replace("600;2", f"600;{total}")
    instance, notices = parse(pabulib, text.rstrip())
    assert values(instance)[0] == expected
    assert 'on line 15 repeats project "1"' in notices and rule in notices and "disagree" not in notices


def test_the_description_carries_units_and_warnings():
    text = with_meta("currency;HUF", "comment;#1: Online only. #2: Not validated.", "max_project_cost;500")
    assert parse(pabulib, text)[0].description.split("\n") == [
        "Spring round",
        "currency: HUF",
        "values: approvals",
        "warning: Online only.",
        "warning: Not validated.",
        'warning: max_project_cost of 500 is not applied; it would bar "1"',
    ]
