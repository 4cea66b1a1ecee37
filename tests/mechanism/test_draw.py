import json
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.cli import run
from refimpl.formats.native.certificate import to_document
from refimpl.mechanism import draw as drawing
from tests.auditing.cases import ROOT, packings, pool, realised, saved, triangle, unpriced_triangle

PAGE = (ROOT / "docs" / "draw.md").read_text(encoding="utf-8")
RECIPE = re.search("```python\n(.*?)```", PAGE, re.DOTALL)[1]
SEEDS = [str(k) for k in range(12)]


def redo(path, seed):
    names = {}
    exec(RECIPE, names)
    with open(path, encoding="utf-8") as file:
        return names["redo"](json.load(file, parse_float=Fraction), seed)


def require_same_as_recipe(folder, document, seed):
    drawn = refimpl.draw(document, seed)
    assert redo(saved(folder, document), seed) == (drawn.digest, tuple(sorted(drawn.chosen)))


def test_the_recipe_is_ten_lines_without_refimpl():
    assert len(RECIPE.partition("def redo")[2].strip().splitlines()[1:]) == 10
    assert "import refimpl" not in RECIPE


@given(instance=packings(), payments=st.booleans(), seed=st.text("aé0:\U0001f3b2", min_size=1))
def test_the_recipe_redoes_any_draw(tmp_path_factory, instance, payments, seed):
    document = to_document(refimpl.solve(instance, payments=payments))
    require_same_as_recipe(tmp_path_factory.getbasetemp(), document, seed)


def test_the_recipe_agrees_on_awkward_names_and_long_denominators(tmp_path):
    names = ['"', "\\", "\n\x7f", "é", "\uffff", "\U0001f3b2", "Z", "a"]
    instance = refimpl.knapsack({name: k + 1 for k, name in enumerate(names)}, dict.fromkeys(names, 2), 7)
    document = to_document(refimpl.solve(instance, Fraction(10**90 + 1, 10**91), payments=True))
    assert refimpl.draw(document, "0").tickets > 2**256
    for seed in SEEDS:
        require_same_as_recipe(tmp_path, document, seed)


def test_the_published_test_vector():
    drawn = refimpl.draw(triangle(), "example")
    outcome = json.dumps(sorted(drawn.chosen))
    assert (
        f"`{drawn.digest}`, and the seed `example` draws ticket {drawn.ticket} of 5, the outcome `{outcome}`"
        in PAGE
    )


@given(packings())
def test_each_outcome_holds_exactly_its_share_of_the_tickets(instance):
    certificate = refimpl.solve(instance, 1, method="rounded")
    tickets = refimpl.draw(certificate, "0").tickets
    ends = {}
    with pytest.MonkeyPatch.context() as patch:

        def outcome(ticket):
            patch.setattr(drawing, "ticket_below", lambda *_: ticket)
            return drawing.draw_from(certificate, "0", None).chosen

        start = 0
        for chosen in sorted(certificate.lottery, key=sorted):
            share = certificate.lottery[chosen] * tickets
            assert share.denominator == 1
            ends[chosen] = outcome(start), outcome(start + int(share) - 1)
            start += int(share)
    assert start == tickets
    assert ends == {chosen: (chosen, chosen) for chosen in certificate.lottery}


@pytest.mark.parametrize("tickets", [1, 2, 3, 5, 128, 129, 255])
def test_uniform_bytes_give_uniform_tickets(monkeypatch, tickets):
    """Over all 256 first bytes, every ticket comes equally often, and the rest ask again."""

    class Again(Exception):
        pass

    class Stream:
        def __init__(self, message):
            if not message.startswith(b"d:0:"):
                raise Again
            self.byte = int(message[4:])

        def digest(self, length):
            return self.byte.to_bytes(length)

    monkeypatch.setattr(drawing, "shake_256", Stream)
    counts = Counter()
    for byte in range(256):
        try:
            counts[drawing.ticket_below(tickets, "d", str(byte))] += 1
        except Again:
            continue
    assert sorted(counts) == list(range(tickets))
    assert len(set(counts.values())) == 1
    assert counts.total() > 128


def test_real_hashes_spread_over_a_long_range():
    tickets = 3 * 2**300
    thirds = Counter(drawing.ticket_below(tickets, "d", str(k)) >> 300 for k in range(3000))
    assert sorted(thirds) == [0, 1, 2]
    assert all(900 < count < 1100 for count in thirds.values())  # folding back would give 1,500 zeros


def test_rewriting_a_certificate_changes_neither_digest_nor_pick(tmp_path):
    document = triangle()
    instance = document["instance"]
    for listed in (instance["variables"], instance["constraints"], instance["agents"], document["lottery"]):
        listed.reverse()
    instance["description"] = "rewritten"
    instance["agents"][0] |= {"values": {"a": 0, "c": "0.2e1"}, "attributes": {}}
    instance["constraints"][0]["capacity"] = "2/2"
    document["lottery"][1]["probability"] = "2/14"
    document["lottery"] += [{"probability": "2/35", "chosen": ["c"]}, {"probability": "0", "chosen": ["a"]}]
    document["payments"]["A"]["proof"]["point"] = {"c": "1"}
    document |= {"alpha": "4/2", "run": {"method": "other"}, "note": 1}
    del document["alpha_proof"]
    for seed in SEEDS:
        assert refimpl.draw(document, seed) == refimpl.draw(triangle(), seed)
        require_same_as_recipe(tmp_path, document, seed)


def test_the_digest_covers_all_that_decides_winners_and_charges():
    def edited(edit):
        document = unpriced_triangle()
        edit(document, document["instance"])
        return document

    documents = [
        triangle(),
        unpriced_triangle(),
        edited(lambda d, i: d.update(alpha="5/2", epsilon="0")),
        edited(lambda d, i: i["agents"][1].update(name="D")),
        edited(lambda d, i: i["agents"][1].update(attributes={"age": "30"})),
        edited(lambda d, i: (i["agents"][1].update(name="C"), i["agents"][2].update(name="B"))),
        edited(lambda d, i: i.update(titles={"a": "the north plot"})),
        edited(lambda d, i: (i["variables"].append("d"), d.pop("alpha_proof"))),
        edited(lambda d, i: i["constraints"].append({"name": "d", "weights": {"a": 1}, "capacity": 1})),
        edited(lambda d, i: i["constraints"].append({"name": "d", "weights": {"a": 1}, "capacity": 2})),
        edited(lambda d, i: i["constraints"].append({"name": "d", "weights": {"b": 1}, "capacity": 2})),
    ]
    assert len(set(map(refimpl.digest, documents))) == len(documents)


def test_two_lotteries_with_one_mean_differ_in_digest():
    certificate = refimpl.solve(refimpl.knapsack({"a": 1, "b": 1}, {"a": 1, "b": 1}, 2))
    certificate = replace(certificate, alpha=Fraction(2), epsilon=Fraction(0))
    together = refimpl.Lottery({("a", "b"): "1/2", (): "1/2"})
    apart = refimpl.Lottery({("a",): "1/2", ("b",): "1/2"})
    assert len({refimpl.digest(replace(certificate, lottery=one)) for one in (together, apart)}) == 2


def test_winners_and_charges():
    seen = {(drawn := refimpl.draw(triangle(), seed)).chosen: drawn for seed in range(40)}
    assert {tuple(y): (d.probability * 5, d.winners, d.charges) for y, d in seen.items()} == {
        (): (2, {}, {}),
        ("a",): (1, {"A": 3}, {"A": 0}),
        ("b",): (1, {"B": 2}, {"B": 1}),
        ("c",): (1, {"C": 2}, {"C": 1}),
    }
    assert drawn == refimpl.draw(triangle(), "39")
    assert refimpl.draw(unpriced_triangle(), "0").charges is None


@pytest.mark.parametrize(
    "fault",
    [
        lambda charges: {name: 2 * paid for name, paid in charges.items()},
        lambda charges: {name: paid - Fraction(1, 10**30) for name, paid in charges.items()},
        lambda charges: {},
        lambda charges: charges | {"A": 1},
        lambda charges: charges | {"C": 1},
    ],
)
def test_a_wrong_charge_is_never_reported(monkeypatch, tmp_path, capsys, fault):
    seed = next(seed for seed in SEEDS if refimpl.draw(triangle(), seed).chosen == {"b"})
    right = refimpl.Certificate.charges
    monkeypatch.setattr(refimpl.Certificate, "charges", lambda *arguments: fault(right(*arguments)))
    with pytest.raises(refimpl.InvariantError) as caught:
        refimpl.draw(triangle(), seed)
    assert caught.value.statement == "VCG, charges of a draw"
    assert run(["draw", saved(tmp_path, triangle()), "--seed", seed]) == 4
    assert "pays" not in capsys.readouterr().out


def test_the_digest_covers_minimums(tmp_path):
    chances = {("a", "c"): "1/3", ("b", "d"): "2/3"}
    documents = [to_document(realised(pool((least, 1)), chances)) for least in (0, "1/2", 1)]
    assert len(set(map(refimpl.digest, documents))) == 3
    for document in documents:
        require_same_as_recipe(tmp_path, document, "0")


def test_a_draw_is_held_to_the_published_digest():
    published = refimpl.digest(triangle())
    assert refimpl.draw(triangle(), "0", expect=f"{published.upper()}\n").digest == published
    with pytest.raises(refimpl.RefutedError, match="not the published lottery"):
        refimpl.draw(unpriced_triangle(), "0", expect=published)
    for expect in ("", published[:12], 7):
        with pytest.raises(refimpl.InputError, match="64 hexadecimal"):
            refimpl.draw(triangle(), "0", expect=expect)


@pytest.mark.parametrize("seed", ["", " ", "a ", " a", "a\nb", "\udcff", b"a", None, 1.5, True])
def test_a_seed_that_cannot_be_published_is_refused(seed):
    with pytest.raises(refimpl.InputError, match="seed"):
        refimpl.draw(triangle(), seed)


def test_a_false_certificate_object_gets_no_digest_and_no_draw():
    certificate = replace(refimpl.solve(refimpl.knapsack([1], [1], 1)), alpha=Fraction(7))
    with pytest.raises(refimpl.RefutedError):
        refimpl.digest(certificate)
    with pytest.raises(refimpl.RefutedError):
        refimpl.draw(certificate, "0")
