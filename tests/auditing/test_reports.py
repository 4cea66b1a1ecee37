"""The page and the sheet."""

import csv
import io
from fractions import Fraction
from html.parser import HTMLParser

import pytest

import refimpl
from refimpl import Agent, Constraint, Instance
from refimpl.auditing.reports.charts import histogram
from tests.auditing.cases import ROOT, audited, election, triangle

HOSTILE = '"><script>alert(1)</script><img src=x>'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts, self.open = set(), set(), [], []
        self.feed(html)
        assert self.open == []

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)
        if tag not in ("meta", "br"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, text):
        self.texts.append(text)


@pytest.mark.parametrize("shared", [False, True])
def test_names_stay_text_and_the_page_loads_nothing(shared):
    names = [f"{HOSTILE}{k}" for k in range(4)]
    agents = [
        Agent(name, {names[0 if shared else k]: 1}, {HOSTILE: names[k // 2], f"{HOSTILE}\u202e": name})
        for k, name in enumerate(names)
    ]
    rows = [Constraint(HOSTILE, dict.fromkeys(names, 1), 1)]
    notes = "".join(f"\n{key}: {HOSTILE}\u202e" for key in ("currency", "values", "warning"))
    instance = Instance(
        names, rows, agents, titles={names[1]: HOSTILE}, description=f"</title>{HOSTILE}{notes}"
    )
    html = audited(instance, claimed={names[0]: 9, names[1]: -9}, min_group=2).to_html()
    page = Page(html)
    assert not page.tags & {"script", "img", "link", "a", "iframe"}
    assert not page.attributes & {"src", "href"}
    assert not any(text in html for text in ("url(", "@import", "http:", "https:", "\u202e"))
    assert f"By {HOSTILE}" in page.texts and f"</title>{HOSTILE}" in page.texts


def test_verdicts_come_before_the_charts_and_every_reason_is_shown():
    audit = refimpl.audit(triangle())
    texts = Page(audit.to_html()).texts
    reasons = [texts.index(finding.reason) for finding in audit.properties.values()]
    assert max(reasons) < texts.index("The lottery") < texts.index("The agents")
    assert {audit.digest, *audit.truthfulness, *audit.caveats} <= set(texts)


def test_the_page_opens_with_the_figures_and_then_the_failures():
    certificate = refimpl.solve(refimpl.auction([("A", 5, ["x"]), ("B", 5, ["x"])]), 500_000, payments=True)
    audit = refimpl.audit(certificate)
    texts, found = Page(audit.to_html()).texts, audit.properties
    order = ["0.0002%", ">99.9%", "1", "Of 2 tests that could fail, 1 failed and 1 passed."]
    order += [
        found["equal-treatment"].reason,
        found["envy-free"].reason,
        "Checked facts",
        found["welfare"].reason,
    ]
    assert sorted(order, key=texts.index) == order
    assert audit.to_html().count("✓") == 1


def test_a_budget_shows_its_money_and_what_its_file_says():
    plain = election(["p", "p", "q", "q", "r"])
    notes = "Spring round\ncurrency: EUR\nvalues: votes\nwarning: Paper ballots are missing."
    noted = Instance(plain.variables, plain.constraints, plain.agents, description=notes)
    audit = refimpl.audit(refimpl.solve(plain, 1, tie_seed="dice"), instance=noted)
    (budget,) = audit.limits
    assert (budget.capacity, budget.expected) == (4, 1)
    assert {"Spring round", "Cost (EUR)", "Expected spending", "25%"} <= set(Page(audit.to_html()).texts)
    warning, units, seed = audit.caveats
    assert warning == "The file warns: Paper ballots are missing."
    assert units == "Values and payments are in votes, not in money. Costs are in EUR."
    assert '"dice" (unverified)' in seed


def test_payments_from_a_model_come_with_a_warning():
    def warned(instance, **options):
        return "its own agent" in refimpl.audit(refimpl.solve(instance, **options)).to_html()

    model, sheet = (refimpl.read_instance(ROOT / "examples" / name) for name in ("model.lp", "bids.csv"))
    assert warned(model, payments=True) and not warned(model) and not warned(sheet, payments=True)


def test_the_bundles_must_be_public_unless_alpha_was_fixed():
    assert "bundles must be public" in refimpl.audit(triangle()).to_html()
    fixed = refimpl.audit(triangle() | {"run": {"alpha_fixed": True}}).to_html()
    assert "bundles must be public" not in fixed and "says but does not prove" in fixed


def test_bars_are_to_scale():
    html = refimpl.audit(triangle()).to_html()
    assert 'Nothing</bdi></th><td>0</td><td>40%</td><td class="bar"><div><span style="width:40.0%">' in html


def test_a_histogram_counts_zero_apart_and_closes_bins_above():
    shares = [Fraction(k, 100) for k in (0, 0, 1, 10, 11, 100)]
    assert [text for text in Page(histogram("t", shares)).texts if ":" in text] == [
        "2 agents: exactly 0",
        "2 agents: over 0%, up to 10%",
        "1 agent: over 10%, up to 20%",
        "1 agent: over 90%, up to 100%",
    ]


def test_values_beyond_floats():
    audit = audited(refimpl.knapsack(["1e5000", "1e-400", "1e5000"], [1, 1, 1], 1))
    assert "e+4999" in audit.to_html() and "1e+5000" in audit.to_csv()


def test_a_large_instance_gives_a_small_page():
    names = [f"{k} {'long ' * 100}" for k in range(3000)]
    instance = refimpl.knapsack({name: k + 1 for k, name in enumerate(names)}, dict.fromkeys(names, 1), 1)
    html = refimpl.audit(refimpl.solve(instance)).to_html()
    assert len(html.encode()) < 2_000_000 and "Not listed: 1,500 more" in html


def test_the_sheet_has_decimals():
    assert refimpl.audit(triangle()).to_csv().splitlines()[:3] == [
        "agent,expected_value,chance_of_nothing,expected_payment,worst_payment,expected_utility,"
        "best_alone,best_alone_is_exact,share_of_best",
        '"A",0.6,0.8,0,0,0.6,3,true,0.2',
        '"B",0.4,0.8,0.2,1,0.2,2,true,0.2',
    ]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        *((name, f"'{name}") for name in ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "＝1", "'a"]),
        ("\t=1", "\\t=1"),
        ("a\n=1", "a\\n=1"),
        ('a",=1;=1', 'a",=1;=1'),
        ("Théâtre", "Théâtre"),
    ],
)
def test_a_formula_stays_text(name, cell):
    sheet = audited(refimpl.knapsack({name: 1}, {name: 1}, 1)).to_csv()
    _, row = csv.reader(io.StringIO(sheet))
    assert row[0] == cell and len(row) == 9


def test_a_real_election(corpus):
    instance = refimpl.read_instance(corpus / "pabulib" / "Poland_Lodz_2022_Lagiewniki.pb")
    audit = audited(instance)
    assert {group.label: group.size for group in audit.groups["sex"]} == {"F": 518, "M": 463}
    assert sum(group.size for group in audit.groups["age"]) == 981
    assert "By age" in Page(audit.to_html()).texts
