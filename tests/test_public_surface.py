"""What is promised to users. An entry here may gain optional arguments or flags, and never loses one."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import click
import pytest

import refimpl
from refimpl.cli import group

NAMES = {
    "refimpl": """
        Agent(name, values, attributes=None)
        Audit(certificate, digest, properties, agents, spread, chances, groups, truthfulness,
            people=<factory>, limits=(), caveats=())
        Certificate(instance, alpha, epsilon, relaxation, lottery, payments=None, alpha_proof=None,
            run=<factory>, point=None, range=None)
        Constraint(name, weights, capacity, minimum=0)
        Draw(digest, seed, ticket, tickets, chosen, probability, winners, charges)
        DrawsVerdict(*, status, witness, draws, level, counts, infeasible_draws, biased, missable_bias)
        InputError
        Instance(variables, constraints, agents, *, titles=None, description='')
        InvariantError
        LimitError
        Lottery(outcomes)
        Notice
        RefimplError
        RefutedError
        Step(iteration, chosen, delta, squared_distance, l1_distance, bits)
        Verdict(*, status, witness, mass_error, negative_mass, outside, gap, local_gap, infeasible,
            needed_tolerance, certificate=None, repair_distance=None, snap_distance=None)
        Verifier(choose, alpha)
        VerifierError
        allocation(matrix, *, row_min=0, row_max=None, column_min=0, column_max=None)
        approximate(point, verifier, epsilon=None, *, method='clipped', polytope=None, on_step=None)
        assignment(values, sizes=None, capacities=None)
        auction(bids, supply=None)
        audit(certificate, *, claimed=None, tolerance=0, min_group=10, instance=None, chance_tolerance=0,
            floor=None, decimal_mark=None)
        certify(instance, lottery, *, alpha=None, epsilon=None, tolerance=0, repair=False,
            implicit_empty=False, point=None, any_point=False, snap=Fraction(1, 1000000000), range='scaled')
        certify_draws(instance, draws, *, point=None, level='1e-6', alpha=None, epsilon=None, tolerance=0,
            snap=Fraction(1, 1000000000))
        check(certificate, instance=None)
        decompose(point, verifier=None, epsilon=None, *, method='clipped', polytope=None, on_step=None)
        digest(certificate, *, instance=None)
        draw(certificate, seed, *, expect=None, instance=None)
        extend(verifier, weights)
        knapsack(values, weights, capacity, *, minimum=0)
        packing(values, weights, capacities, *, minimums=0)
        pad(lottery, target, epsilon, *, only_shortfall=True)
        panel(pool, quotas, size)
        read_certificate(path)
        read_instance(path, *, format=None, index=None, encoding=None, decimal_mark=None, maximize=False,
            optimum=True)
        read_point(path, *, encoding=None)
        realise(point, instance=None, epsilon=None, *, method='clipped', snap=Fraction(1, 1000000000),
            on_step=None)
        solve(instance, epsilon=None, *, method='clipped', tie_seed='0', hint=True, payments=False,
            tighten=False, executor=None, on_step=None, range='scaled', alpha=None)
        verifier_for(instance)
        weaken(lottery, target)
        write_certificate(certificate, path)
        write_instance(instance, path)
    """,
    "refimpl.testing": """
        Case(name, instance, epsilon, point)
        Snapshot(module, test, update)
        assert_lottery(instance, lottery, *, alpha=None, epsilon=None, point=None, tolerance=0,
            implicit_empty=False)
        assert_verifier(instance, verifier, *, trials=200, seed=0, tolerance=0)
        hard_cases(family='general', *, doubles=False)
    """,
    "refimpl.testing.strategies": """
        epsilons(least='1/20', most=2)
        instances(family='general', *, max_variables=8, oversized=True)
        points(instance)
    """,
    "refimpl.checker": """
        CheckError
        Malformed
        Refuted
        Report(value, alpha, epsilon, expected_welfare, outcomes, proves, does_not_prove)
        TooLarge
        load(path)
        verify(document, instance=None)
    """,
}

FLAGS = {
    "solve": "--alpha --decimal-mark --encoding --epsilon --format --index --jobs --json --maximize "
    "--method --no-hint --output --payments --range --tie-seed --tighten --trace -o",
    "decompose": "--decimal-mark --encoding --epsilon --format --index --instance --json --maximize "
    "--method --output --snap -o",
    "check": "--decimal-mark --encoding --format --index --instance --json --maximize",
    "convert": "--decimal-mark --encoding --format --index --json --maximize --output --quotas --size -o",
    "certify": "--alpha --any-point --decimal-mark --draws --encoding --epsilon --format "
    "--implicit-empty --index --json --level --maximize --output --point --range --repair "
    "--snap --tolerance -o",
    "conform": "--cases --family --implicit-empty --json --junit --keep-going --max-alpha "
    "--max-variables --no-skip --replay --save --seed --shrink --task --timeout --tolerance",
    "audit": "--chance-tolerance --claimed --csv --decimal-mark --encoding --floor --format --html "
    "--index --instance --json --maximize --min-group --require --tolerance",
    "draw": "--decimal-mark --digest --encoding --expect --format --index --instance --json "
    "--maximize --seed",
}

STORED = sorted((Path(__file__).parent / "stored").glob("*.json"))


def described(name, thing):
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return name
    signature = inspect.signature(thing)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return name + str(signature.replace(parameters=bare, return_annotation=signature.empty))


@pytest.mark.parametrize("name", NAMES)
def test_names_and_arguments(name):
    module = import_module(name)
    found = " ".join(described(public, getattr(module, public)) for public in module.__all__)
    assert found.split() == NAMES[name].split()


def test_commands_and_flags():
    def flags(command):
        return " ".join(sorted(f for p in command.params if isinstance(p, click.Option) for f in p.opts))

    assert {name: flags(group.get_command(None, name)) for name in group.list_commands(None)} == FLAGS


def test_the_package_hides_nothing_and_invents_nothing():
    assert sorted(name for names in refimpl._HOMES.values() for name in names) == sorted(refimpl.__all__)
    assert not hasattr(refimpl, "no_such_name")


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_stored_files_open_whole(path, tmp_path):
    if "instance" in path.name:
        refimpl.write_instance(refimpl.read_instance(path), tmp_path / "again.json")
    else:
        refimpl.write_certificate(refimpl.read_certificate(path), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_bytes()) == json.loads(path.read_bytes())
