"""Models as modelling libraries write them. Tests that run a library are skipped without it."""

from fractions import Fraction
from pathlib import Path

import highspy
import pytest

import refimpl
from refimpl.cli import run
from refimpl.errors import InputError
from tests.formats.saved import read, read_noting, refusal, rows
from tests.formats.test_model import model, to_highs
from tests.formats.test_mps import PLAIN

WRITTEN = Path(__file__).parent / "written"
pytestmark = pytest.mark.filterwarnings("ignore::refimpl.Notice", "ignore::DeprecationWarning")


def lp_value(instance):
    return refimpl.solve(instance).relaxation.value


@pytest.mark.parametrize(
    "name, value, notice",
    [
        ("fx_then_bv.mps", "3.5", "fixed at 0"),
        ("sc0.mps", "3.5", "fixed at 0"),
        ("pulp_item_without_bids.lp", 43, "__dummy = 0"),
        ("pyomo_item_without_bids.lp", 43, "ONE_VAR_CONSTANT = 1"),
        ("pyomo_constant.mps", 43, "constant, 5,"),
        ("ortools_unused_variable.mps", 43, '"spare"'),
        ("gurobi_hyphen.lp", 43, ""),
        ("gurobi_hyphen_row.lp", 2, ""),
        ("gurobi_lazy2.mps", "3.5", ""),
        ("pulp_bin.lp", 4, '"bin"'),
        ("mip_lost_sense.mps", 2, "--maximize"),
    ],
)
def test_files_that_libraries_wrote(name, value, notice):
    text = (WRITTEN / name).read_text()
    instance, notices = read_noting(text)
    assert lp_value(instance) == Fraction(value)
    assert notice in "".join(notices) and bool(notice) == bool(notices)
    assert read(text.replace("\n", "\r\n").encode("utf-16")) == instance


def test_a_lost_direction_is_supplied_by_the_flag(capsys):
    for name in ("mip_max.mps", "mip_lost_sense.mps"):
        assert lp_value(refimpl.read_instance(WRITTEN / name, maximize=True)) == 43
    for command in ("solve", "convert"):
        assert run([command, str(WRITTEN / "mip_max.mps")]) == 2
        assert "--maximize" in capsys.readouterr().err
        assert run([command, str(WRITTEN / "mip_max.mps"), "--maximize"]) == 0
    assert "without --maximize" in refusal(model("x <= 1", objective="Min\n - x"), maximize=True)[1]


@pytest.mark.parametrize(
    "bounds", ["UP bnd z 0", "FX bnd z 0", "UP bnd z 0.5\n PL bnd z", "UI bnd z 0\n FR bnd z"]
)
def test_mps_bounds_intersect_in_any_order(bounds):
    for text in (f"{bounds}\n BV bnd z", f"BV bnd z\n {bounds}"):
        assert read(PLAIN.replace("BV bnd z", text)).oversized == ("z",)


def test_a_chosen_variable_leaves_the_rest_of_each_row():
    instance, notices = read_noting(model("c: 2 x + y + z <= 3\nd: 3 x = 3\ne: x + w = 2\nf: w + y <= 2"))
    assert (instance.variables, rows(instance)) == (
        ("y", "z"),
        {"c": ({"y": 1, "z": 1}, 1), "f": ({"y": 1}, 1)},
    )
    assert '"x = 1"' in "".join(notices) and "constant, 3," in "".join(notices)
    assert "can never be met" in refusal(model("c: 2 x + y <= 1\nd: x = 1"))[1]
    assert "equality" in refusal(model("c: 2 x = 1"))[1]


@pytest.mark.parametrize(
    "name", ["a-1", "New-York", "2a", "a+b", "c<d", "t_9:00", "bin", "End", "st", "gen", "sos"]
)
@pytest.mark.parametrize("lists", ["Binaries\n y\n {0}\n z", "Binaries\ny\n{0}\nz", "Binaries\n {0} y z"])
def test_unusual_names(name, lists):
    text = model("max-sites: {0} + y + 2 z <= 2", "Bounds\n {0} <= 1\n" + lists, "Maximize\n {0} + 2 y + z")
    assert rows(read(text.format(name))) == {"max-sites": ({name: 1, "y": 1, "z": 2}, 2)}


def test_a_header_is_not_taken_for_the_variable_of_its_name():
    assert '"gen" is continuous' in refusal(model("c: x + y + z + gen <= 1", "bin\n x y z\ngen\nsemi"))[1]


def test_a_name_that_is_a_number_is_the_cause():
    assert refusal(model("c: 1 + 2 <= 1", "Binaries\n 1 2", "Maximize\n 30 1 + 22 2"))[0] == 6


QUOTAS = "all: x + y + z = 2\nsome: - x - y <= -1\nsoft: 1 <= y + 2 z <= 2"


@pytest.mark.parametrize("objective", ["", "Minimize\n obj:", "Minimize\n 3 x + y", "Maximize\n x - y"])
@pytest.mark.parametrize("optimum", [False, None])
def test_minimums_are_read_where_no_optimum_is_asked_for(objective, optimum):
    instance = read(model(QUOTAS, objective=objective), optimum=optimum)
    assert [(row.minimum, row.capacity) for row in instance.constraints] == [(2, 2), (1, 2), (1, 2)]
    assert instance.oversized == ()


def test_solve_names_the_command_that_takes_minimums_only_if_it_does():
    line, cause = refusal(model(QUOTAS))
    assert line == 4 and '"all" is an equality' in cause and "refimpl decompose" in cause
    mixed = model(QUOTAS + "\nodd: x - y <= 0")
    assert "decompose" not in refusal(mixed)[1]
    assert refusal(mixed, optimum=False)[0] == 7


def test_mps_with_no_objective_serves_only_where_none_is_needed():
    text = "ROWS\n E c\nCOLUMNS\n x c 1\n y c 1\nRHS\n r c 1\nBOUNDS\n BV b x\n BV b y\nENDATA"
    assert read(text, optimum=None).constraints[0].minimum == 1
    with pytest.raises(InputError, match="no objective"):
        read(text)


# An auction with a constant, an item that nobody wants, a withdrawn bid and one that is already granted.
PRICES = {"bin": 30, "end": 22, "b3": 21, "withdrawn": 50, "granted": 4}
FIXED = {"withdrawn": 0, "granted": 1}
ITEMS = {"A": (["bin", "b3", "withdrawn"], 1), "B": (["bin", "end", "granted"], 2), "C": ([], 1)}
each_file = pytest.mark.parametrize("name", ["model.lp", "model.mps"])
each_sign = pytest.mark.parametrize("sign", [1, -1])


@each_file
@each_sign
def test_pulp(name, sign, tmp_path):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("auction", pulp.LpMaximize if sign > 0 else pulp.LpMinimize)
    x = {bid: pulp.LpVariable(bid, cat="Binary") for bid in PRICES}
    problem += sign * pulp.lpSum(PRICES[bid] * x[bid] for bid in x) + 5
    for item, (bids, supply) in ITEMS.items():
        problem += pulp.lpSum(x[bid] for bid in bids) <= supply, item
    for bid, value in FIXED.items():
        problem += x[bid] == value
    (problem.writeLP if name.endswith(".lp") else problem.writeMPS)(str(tmp_path / name))
    assert lp_value(refimpl.read_instance(tmp_path / name)) == 43


@each_file
@each_sign
def test_pyomo(name, sign, tmp_path):
    pyomo = pytest.importorskip("pyomo.environ")
    m = pyomo.ConcreteModel()
    m.x = pyomo.Var(list(PRICES), domain=pyomo.Binary)
    welfare = sum(PRICES[bid] * m.x[bid] for bid in PRICES)
    m.o = pyomo.Objective(expr=sign * welfare + 5, sense=pyomo.maximize if sign > 0 else pyomo.minimize)
    m.c = pyomo.ConstraintList()
    for bids, supply in ITEMS.values():
        m.c.add(sum((m.x[bid] for bid in bids), 0 * m.x["bin"]) <= supply)
    for bid, value in FIXED.items():
        m.x[bid].fix(value)
    m.write(str(tmp_path / name), io_options={"symbolic_solver_labels": True})
    assert lp_value(refimpl.read_instance(tmp_path / name)) == 43


@each_file
def test_highs(name, tmp_path):
    constraints = [refimpl.Constraint(item, dict.fromkeys(bids, 1), n) for item, (bids, n) in ITEMS.items()]
    solver = to_highs(refimpl.Instance(PRICES, constraints, [refimpl.Agent("all", PRICES)]), integer=True)
    solver.changeObjectiveOffset(5)
    for bid, value in FIXED.items():
        solver.changeColBounds(list(PRICES).index(bid), value, value)
    solver.addCol(0, 0, highspy.kHighsInf, 0, [], [])
    solver.passColName(len(PRICES), "unused")
    solver.writeModel(str(tmp_path / name))
    solver.run()
    assert lp_value(refimpl.read_instance(tmp_path / name)) == 43 == solver.getObjectiveValue() - 5 - 4
