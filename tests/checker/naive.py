"""docs/certificates.md, transcribed into dense Fraction arithmetic. It shares no code with the checker."""

import re
from fractions import Fraction

from tests.checker import naive_ranges


class Unusable(Exception):
    pass


def need(holds):
    if not holds:
        raise Unusable


def fields(thing, required, optional=""):
    need(type(thing) is dict)
    need(set(required.split()) <= set(thing) <= {*required.split(), *optional.split()})
    return [thing[key] for key in required.split()]


def names(things, known=None):
    need(type(things) is list and all(type(name) is str and name for name in things))
    need(len(set(things)) == len(things) and (known is None or set(things) <= set(known)))
    return things


def number(text):
    need(type(text) is str and re.fullmatch(r"[-+]?[0-9]+(/0*[1-9][0-9]*)?", text))
    return Fraction(text)


def amount(thing):
    decimal = type(thing) is str and re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", thing)
    value = Fraction(thing) if decimal or type(thing) in (int, Fraction) else number(thing)
    need(value >= 0)
    return value


def dense(sparse, known, read=number):
    need(type(sparse) is dict and set(sparse) <= set(known))
    return {name: read(sparse.get(name, "0")) for name in known}


def labels(thing):
    need(type(thing) is dict and all(type(label) is str for label in thing.values()))
    return thing


def dot(a, b):
    return sum(a[name] * b[name] for name in a)


class Problem:
    def __init__(self, document):
        kind, version, variables, rows, agents = fields(
            document, "format version variables constraints agents", "titles description"
        )
        need(kind == "refimpl-instance" and type(version) is int and version in (1, 2))
        need(type(rows) is list and type(agents) is list and type(document.get("description", "")) is str)
        self.variables = names(variables)
        names([fields(row, "name weights capacity", "minimum" * (version == 2))[0] for row in rows])
        names([fields(agent, "name values", "attributes")[0] for agent in agents])
        self.A = {row["name"]: dense(row["weights"], variables, amount) for row in rows}
        self.b = {row["name"]: amount(row["capacity"]) for row in rows}
        self.least = {row["name"]: amount(row.get("minimum", 0)) for row in rows}
        self.values = {agent["name"]: dense(agent["values"], variables, amount) for agent in agents}
        self.attributes = {agent["name"]: labels(agent.get("attributes", {})) for agent in agents}
        self.titles = labels(document.get("titles", {}))
        need(set(self.titles) <= set(variables))
        self.fitting = [j for j in variables if all(self.A[r][j] <= self.b[r] for r in self.A)]

    def meaning(self):
        return set(self.variables), self.A, self.b, self.least, self.values, self.attributes, self.titles

    def welfare(self, without=None):
        return {j: sum(v[j] for i, v in self.values.items() if i != without) for j in self.variables}

    def holds(self, x):
        inside = all(0 <= x[j] <= (1 if j in self.fitting else 0) for j in x)
        return inside and all(self.least[r] <= dot(self.A[r], x) <= self.b[r] for r in self.A)

    def least_bound_duals(self, c, y):
        return {j: max(0, c[j] - sum(self.A[r][j] * y[r] for r in y)) for j in self.fitting}

    def optimal(self, c, x, y, z):
        signs = all(entry >= 0 for entry in [*y.values(), *z.values()])
        covered = all(z[j] >= least for j, least in self.least_bound_duals(c, y).items())
        return self.holds(x) and signs and covered and dot(c, x) == dot(self.b, y) + sum(z.values())

    def alpha_bounds(self, order, covers):
        """The bound of each variable, or None where the proof is no proof."""
        weights = {r: {j: self.A[r][j] for j in self.fitting if self.A[r][j]} for r in self.A}
        cliques = {r: set(row) for r, row in weights.items() if sum(row.values()) > self.b[r]}
        if sorted(order) != sorted(self.fitting) or not set(covers) <= set(order):
            return None
        if any(a != self.b[r] for r in cliques for a in weights[r].values()):
            return None
        if any(y < 0 or (y and r not in cliques) for cover in covers.values() for r, y in cover.items()):
            return None
        bounds = {j: max(1, sum(j in clique for clique in cliques.values())) for j in order}
        for j, y in covers.items():
            later = order[order.index(j) + 1 :]
            near = [j] + [k for k in later if any({j, k} <= clique for clique in cliques.values())]
            paid = [sum(y[r] for r in cliques if k in cliques[r]) for k in near]
            bounds[j] = sum(y.values()) + sum(max(0, 1 - part) for part in paid)
        return bounds


def relaxation_over_x(problem, raw):
    """Return the value, the point, the duals, and whether they are optimal."""
    need(not any(problem.least.values()))
    value, x, y, z = fields(raw, "value point duals bound_duals")
    value, x, y = number(value), dense(x, problem.variables), dense(y, problem.A)
    c = problem.welfare()
    return value, x, y, problem.optimal(c, x, y, dense(z, problem.variables)) and dot(c, x) == value


def inner_range(problem, raw):
    """Return the keys of duals, and the test of a pair. It fails for all if the range is not the rule's."""
    parts = names(fields(raw, "parts bound", "alpha")[0], naive_ranges.NAMES)
    need(parts and ("alpha" in raw) == ("scaled" in parts))
    alpha = number(raw.get("alpha", "1"))
    right = relaxation_over_x(problem, raw["bound"])[3]
    polytopes = naive_ranges.parts(problem)
    right &= "scaled" not in polytopes or alpha == naive_ranges.scaled_alpha(problem)
    keys = [f"{part}:{name}" for part in parts for name in [*problem.A, *problem.variables, "all"]]
    return (
        keys,
        lambda c, x, y: right and parts == list(polytopes) and naive_ranges.optimal(polytopes, c, x, y),
    )


def claims(document):
    """Yield the truth of each claim."""
    need(type(document) is dict)
    kind, version, instance, alpha, epsilon, lottery = fields(
        document, "format version instance alpha epsilon lottery", " ".join(document)
    )
    need(
        kind == "refimpl-certificate" and type(version) is int and version in (1, 2) and type(lottery) is list
    )
    problem, alpha, epsilon = Problem(instance), number(alpha), number(epsilon)
    need(instance["version"] <= version)
    variables, loss = problem.variables, alpha * (1 + epsilon)
    yield alpha >= 1 and epsilon >= 0
    if version == 2 and "point" in document:
        need(not {"relaxation", "range", "payments", "alpha_proof"} & set(document))
        yield problem.holds(x := dense(document["point"], variables))
    elif version == 2 and "range" in document:
        need("alpha_proof" not in document)
        keys, optimal = inner_range(problem, document["range"])
        value, x, y = fields(document.get("relaxation"), "value point duals")
        value, x, y = number(value), dense(x, variables), dense(y, keys)
        yield optimal(problem.welfare(), x, y) and dot(problem.welfare(), x) == value
    else:
        keys, optimal = problem.A, lambda c, x, y: problem.optimal(c, x, y, problem.least_bound_duals(c, y))
        value, x, y, right = relaxation_over_x(problem, document.get("relaxation"))
        yield right

    entries = [fields(entry, "probability chosen") for entry in lottery]
    entries = [(number(p), names(chosen, variables)) for p, chosen in entries]
    yield all(p >= 0 for p, _ in entries) and sum(p for p, _ in entries) == 1
    yield all(problem.holds({j: int(j in chosen) for j in variables}) for _, chosen in entries)
    yield all(loss * sum(p for p, chosen in entries if j in chosen) == x[j] for j in variables)

    if "payments" in document:
        payments = document["payments"]
        need(type(payments) is dict and set(payments) == set(problem.values))
        for agent, entry in payments.items():
            expected, price, proof = fields(entry, "expected price proof")
            point, duals, c = x, y, problem.welfare(without=agent)
            if proof != "relaxation":
                if type(proof) is dict and "same_as" in proof:
                    [other] = names(fields(proof, "same_as"), payments)
                    proof = fields(payments[other], "expected price proof")[2]
                if version == 2 and type(proof) is dict and "changes" in proof:
                    changes = fields(*fields(proof, "changes"), "point duals")
                    need(all(type(entries) is dict for entries in changes))
                    own = document["relaxation"]
                    proof = {"point": own["point"] | changes[0], "duals": own["duals"] | changes[1]}
                point, duals = fields(proof, "point duals")
                point, duals = dense(point, variables), dense(duals, keys)
            yield optimal(c, point, duals)
            yield number(price) == dot(c, point) - (value - dot(problem.values[agent], x))
            yield number(expected) * loss == number(price)

    if "alpha_proof" in document:
        proof = document["alpha_proof"]
        if version == 2 and proof in [{"kind": kind} for kind in naive_ranges.KINDS]:
            bound = naive_ranges.alpha_bound(problem, proof["kind"])
            yield bound is not None and bound <= alpha
            return
        kind, order, covers = fields(proof, "kind order covers")
        need(kind == "local-ratio" and type(covers) is dict and set(covers) <= set(variables))
        covers = {j: dense(cover, problem.A) for j, cover in covers.items()}
        bounds = problem.alpha_bounds(names(order, variables), covers)
        yield bounds is not None and all(bound <= alpha for bound in bounds.values())


def verdict(document):
    """The exit status that the format asks for: 0 verified, 1 refuted, 2 malformed."""
    try:
        return 1 if False in list(claims(document)) else 0
    except Unusable:
        return 2
