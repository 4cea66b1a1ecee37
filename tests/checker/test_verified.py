"""The checker that is proved in Coq must give each file the same exit status as the one in Python."""

import codecs
import gzip
import json
import os
import random
import resource
import subprocess
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import refimpl
from refimpl import checker
from refimpl.model import numbers
from tests.checker import building, test_corruption, test_version_2
from tests.checker.corrupting import changed, corruptions
from tests.checker.test_parsing import MISSPELLINGS, SPELLINGS
from tests.test_corpus import FILES

ROOT = Path(__file__).parents[2]
PROGRAM = Path(os.environ.get("REFIMPL_BUILD", ROOT / "build"), "verified-check")
DEEP = os.environ.get("REFIMPL_PROFILE") == "deep"

pytestmark = [
    pytest.mark.skipif(not PROGRAM.exists(), reason="build/verified-check is not built: run make formal"),
    pytest.mark.filterwarnings("ignore::refimpl.Notice"),
]

# What only the Python checker can refute, and how the other says so.
LEFT_OUT = {
    "alpha is not proved": 'not verified: the field "alpha_proof"',
    "the range of these constraints": "not verified: that the rule gives these parts and their alpha",
}


def run(path, **options):
    return subprocess.run([PROGRAM, path], capture_output=True, text=True, **options)


@pytest.fixture
def file(tmp_path):
    def file(content):
        text = content if isinstance(content, bytes | str) else json.dumps(content, default=float)
        (path := tmp_path / "cert.json").write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return file


def agreed(path):
    """Return the exit status of the Python checker, once the verified one is seen to agree."""
    verified = run(path)
    try:
        checker.verify(checker.load(path))
    except checker.CheckError as error:
        named = [line for cause, line in LEFT_OUT.items() if error.cause.startswith(cause)]
        if named and verified.returncode == 0:
            assert named[0] in verified.stdout.splitlines()
        else:
            assert verified.returncode == error.exit_status, (error.cause, verified.stderr, path.read_bytes())
        return error.exit_status
    assert verified.returncode == 0, (verified.stderr, path.read_bytes()[:5000])
    return 0


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/stored/*certificate*")), ids=lambda path: path.name)
def test_stored_certificates(path):
    assert agreed(path) == 0


@pytest.mark.parametrize("name", FILES)
def test_the_corpus(name, corpus, tmp_path):
    """`solve` has the Python checker accept what it returns. Only the small files get ranges and prices."""
    instance = refimpl.read_instance(corpus / name, index=1)
    small = len(instance.variables) <= 50
    for kind in ["scaled", "inner"] if small or DEEP else ["scaled"]:
        refimpl.write_certificate(refimpl.solve(instance, range=kind, payments=small), tmp_path / "cert.json")
        assert run(tmp_path / "cert.json").returncode == 0


@pytest.mark.parametrize("sample", [*test_corruption.SAMPLES, *test_version_2.SAMPLES])
def test_corruptions(sample, file):
    """Up to 60 for each exit status, and in the deep profile every field at every position."""
    if sample in test_corruption.SAMPLES:
        build, words = test_corruption.SAMPLES[sample]
        document = build()
    else:
        document, words = test_version_2.sample(sample) | {"run": {}}, test_version_2.SAMPLES[sample]
    damaged, seen = [corrupted for _, corrupted in corruptions(document, words)], Counter()
    random.Random(1).shuffle(damaged)
    for corrupted in damaged:
        if DEEP or seen[building.status(corrupted)] < 60:
            seen[agreed(file(corrupted))] += 1
    assert min(seen[0], seen[1], seen[2]) >= 5


def random_packing(rng):
    """Its rows may be repeated, scaled, slack, of unit weights or apart, and its variables oversized."""
    names, rows = rng.sample("abcdefgé", 8), {}
    for name in rng.sample("pqrs", rng.randint(1, 4)):
        heaviest, scale = rng.choice([1, 1, 4, 20]), rng.choice([1, 2, Fraction(2, 3)])
        weights = {j: rng.randint(1, heaviest) * scale for j in rng.sample(names, rng.randint(2, 6))}
        rows[name] = weights, rng.randint(heaviest // 2 + 1, 3 * heaviest) * scale
        if rng.random() < 0.3:
            rows[rng.choice("az") + name] = {j: 3 * a for j, a in weights.items()}, 3 * rows[name][1]
    agents = {i: {j: rng.randint(1, 9) for j in rng.sample(names, 4)} for i in "ABC"}
    return building.instance(names, rows, agents)


def test_both_compute_the_same_parts(file):
    """An honest proof is tight, so it fails if a part is larger or smaller. So may one for other rows."""
    rng, parts, seen = random.Random(1), set(), Counter()
    for _ in range(3000 if DEEP else 100):
        path = file(random_packing(rng))
        certificate = refimpl.solve(refimpl.read_instance(path), range="inner", payments=True)
        refimpl.write_certificate(certificate, path)
        assert agreed(path) == 0
        document = json.loads(path.read_bytes())
        parts.update(document["range"]["parts"])
        capacity = Fraction(document["instance"]["constraints"][0]["capacity"]) + rng.choice([-1, 1])
        seen[agreed(file(changed(document, ("instance", "constraints", 0, "capacity"), str(capacity))))] += 1
    assert parts == {"whole", "order", "count", "scaled", *(f"reserve-{k}" for k in (1, 2, 4, 8, 16))}
    assert min(seen[0], seen[1]) >= 5


def test_damaged_bytes(file):
    document = building.triangle(note=['é🌳"\\/\b\f\n\r\t', -0.25e-7, 10, True, False, None, {}])
    rng, seen = random.Random(1), Counter()
    for escaped in (False, True):
        data = json.dumps(document, ensure_ascii=escaped, separators=(",", ":")).encode()
        for _ in range(250):
            k = rng.choice([rng.randrange(len(data)), len(data) - rng.randint(0, 80)])
            patch = rng.choice([b"", bytes([rng.choice(b' \n\0"\\,:[]{}019.eE+-/u\x7f\x80\xc3\xed\xff')])])
            seen[agreed(file(data[:k] + patch + data[k + rng.randint(0, 1) :]))] += 1
    assert min(seen[0], seen[1], seen[2]) >= 1


@pytest.mark.parametrize(
    ("status", "texts"),
    [
        (0, ["-0", "0.5E+3", "1e10000", '"\\ud800"', '"\x7f"', '{"a":1,"A":1,"":1}', "[" * 31 + "]" * 31]),
        (2, ["", "01", "+1", "1.", ".5", "1e", "0x2", "NaN", "-Infinity", "True", "1 2", "1/*c*/", "'a'"]),
        (2, ["[1,]", "[,]", "{,}", '{"a":1,}', '{"a"}', "{1:1}", "[}", "1}", '1,"note":1', "\f1", "\ufeff1"]),
        (
            2,
            ['"\t"', '"\\x41"', '"\\u12"', '"\\u00g0"', '{"a":1,"\\u0061":1}', '{"🌳":1,"\\uD83C\\udf33":1}'],
        ),
        (2, [b'"\xc0\xa0"', b'"\xed\xa0\x80"', b'"\xf4\x90\x80\x80"', b'"\xe0\x9f\xbf"', b'"\xc3"']),
        (3, ["1e10001", "1" * 100_001, "[" * 32 + "]" * 32]),
    ],
)
def test_json_that_readers_disagree_about(status, texts, file):
    data = json.dumps(building.triangle(note="?")).encode()
    for text in texts:
        assert (
            agreed(file(data.replace(b'"?"', text if isinstance(text, bytes) else text.encode()))) == status
        )


def test_the_grammars_of_numbers(file):
    """A number that is misread as the one value of an instance would refute its certificate."""
    for text in f"{SPELLINGS}|{MISSPELLINGS}|{'123456789' * 9}/{'7' * 35}".split("|"):
        try:
            value = numbers.non_negative(text, "it")
        except refimpl.InputError:
            value = 0
        alone = building.certificate(building.instance("a", {}, {"A": {"a": value}}), "1", "0")
        assert agreed(file(changed(alone, ("instance", "agents", 0, "values", "a"), text))) in (0, 2)
        agreed(file(changed(alone, ("relaxation", "value"), text)))


@pytest.mark.parametrize("name", ["é", "€", "🌳", "\U0010ffff", "/\n", "\udc00\ud800", "\ud800🌳"])
def test_a_name_is_the_same_however_it_is_escaped(name, file):
    escaped = json.dumps(name)
    other = escaped.replace("/", "\\/").replace("\\n", "\\u000A") if name.isascii() else f'"{name}"'
    other = other.encode(errors="backslashreplace").decode()
    text = json.dumps(building.triangle()).replace('"a"', escaped)
    assert agreed(file(text.replace(escaped, other, 1))) == 0
    assert agreed(file(text.replace(escaped, f"{escaped}, {other}", 1))) == 2


def test_it_names_what_it_does_not_verify(file):
    document = building.auction() | {"run": {}, "paymnets\x1b": {}, "point": {}}
    assert run(file(document)).stdout.splitlines() == [
        "verified",
        *(f'not verified: the field "{key}"' for key in ("alpha_proof", "run", "paymnets\\x1b", "point")),
    ]


def test_it_reads_utf_8_alone(file):
    data = json.dumps(building.triangle()).encode()
    assert agreed(file(codecs.BOM_UTF8 + data)) == 0
    for other in (gzip.compress(data), data.decode().encode("utf-16")):
        refused = run(file(other))
        assert (refused.returncode, "not UTF-8" in refused.stderr) == (2, True)


def test_files_that_cannot_be_read(tmp_path):
    for path in (tmp_path, tmp_path / "absent"):
        refused = run(path)
        assert (refused.returncode, refused.stderr.startswith("cannot read the file")) == (2, True)


def wide(n):
    """One of n variables is chosen. Every list in the certificate, and every part of its range, is n long."""
    names = [f"v{j}" for j in range(n)]
    rows = {"one": (dict.fromkeys(names, 1), 1)} | {j: ({j: 1}, 1) for j in names}
    relaxation = {"value": "1", "point": dict.fromkeys(names, f"1/{n}")}
    duals = dict.fromkeys(["whole:one", "reserve-1:one", "count:all", "order:v0", "scaled:one"], "1")
    return {
        "format": "refimpl-certificate",
        "version": 2,
        "instance": building.instance(names, rows, {j: {j: 1} for j in names}),
        "alpha": "1",
        "epsilon": "0",
        "range": {
            "parts": [key.split(":")[0] for key in duals],
            "alpha": "2",
            "bound": relaxation | {"duals": {"one": "1"}, "bound_duals": {}},
        },
        "relaxation": relaxation | {"duals": duals},
        "lottery": [{"probability": f"1/{n}", "chosen": [j]} for j in names],
        "payments": {
            j: {
                "expected": f"1/{n}",
                "price": f"1/{n}",
                "proof": {"changes": {"point": {j: "0", names[k - 1]: f"2/{n}"}, "duals": {}}},
            }
            for k, j in enumerate(names)
        },
    }


def test_long_lists_need_no_stack(file):
    """Here are 13 bytes of stack for each entry, and the smallest frame takes 16."""
    limit = (128 * 1024,) * 2
    done = run(file(wide(10_000)), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, limit))
    assert done.returncode == 0, done.stderr
