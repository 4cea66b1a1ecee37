"""docs/ranges.md, transcribed into Fraction arithmetic and brute force. It shares no code with refimpl."""

from fractions import Fraction
from itertools import combinations, product
from math import gcd, lcm

NAMES = ["whole", "order", "count", "scaled", *(f"reserve-{k}" for k in (1, 2, 4, 8, 16))]
KINDS = ["laminar", "small-items", "fit-together"]


def normal_rows(problem):
    rows = {}
    for name in sorted(problem.A):
        a, b = {j: problem.A[name][j] for j in problem.fitting if problem.A[name][j]}, problem.b[name]
        if sum(a.values()) > b:
            scale = lcm(*(n.denominator for n in [b, *a.values()]))
            scale = Fraction(scale, gcd(*(int(n * scale) for n in [b, *a.values()])))
            if (row := ({j: n * scale for j, n in a.items()}, b * scale)) not in rows.values():
                rows[name] = row
    return rows


def size(rows, j):
    return sum(a.get(j, 0) / b for a, b in rows.values())


def disjoint(rows):
    return not any(a.keys() & other.keys() for (a, _), (other, _) in combinations(rows.values(), 2))


def weighted(rows):
    units = {name: row for name, row in rows.items() if set(row[0].values()) == {1}}
    return {name: row for name, row in rows.items() if name not in units or not disjoint(units)}


def laminar(rows):
    sets = [set(a) for a, _ in rows.values()]
    crossing = [(i, k) for (i, s), (k, t) in combinations(enumerate(sets), 2) if s & t and s - t and t - s]
    splits = product((0, 1), repeat=len(sets))
    unit = all(set(a.values()) == {1} for a, _ in rows.values())
    return unit and any(all(side[i] != side[k] for i, k in crossing) for side in splits)


def together(rows):
    def fits(a, b, q):
        return sum(sorted(a.values(), reverse=True)[:q]) <= b

    return next(q for q in range(10**6) if not all(fits(a, b, q + 1) for a, b in rows.values()))


def share(problem, rows):
    return max((size(weighted(rows), j) for j in problem.fitting), default=0)


def scaled_alpha(problem):
    rows = list(normal_rows(problem).values())
    bounds = [alpha_bound(problem, "fit-together")]
    if all(set(a.values()) == {1} for a, _ in rows):
        bounds.append(max(sum(j in a for a, _ in rows) for j in problem.fitting))
    for sides in product((0, 1), repeat=len(rows)):
        machines, jobs = ({i: row for i, row in enumerate(rows) if sides[i] == side} for side in (0, 1))
        bounds += [2] * (disjoint(machines) and disjoint(jobs) and all(b == 1 for _, b in jobs.values()))
    return min(bounds)


def parts(problem):
    """Return each part's rows and the upper bound of each variable. The instance must be small."""
    rows, fit = normal_rows(problem), problem.fitting

    def box(variables, width=1):
        return {j: width * (j in variables) for j in problem.variables}

    def by_order():
        order = sorted(fit, key=lambda j: (size(rows, j), j))

        def c(j, k):
            return min(1, sum(a.get(k, 0) / (b - a[j] + 1) for a, b in rows.values() if j in a))

        return {j: ({j: 1} | {k: c(j, k) for k in order[order.index(j) + 1 :]}, 1) for j in order}, box(fit)

    def by_reserve(k):
        heavy = weighted(rows)
        small = [j for j in fit if size(heavy, j) < Fraction(1, k)]
        delta = max((size(heavy, j) for j in small), default=0)
        held = {
            name: max((a.get(j, 0) for j in small), default=0) if disjoint(heavy) else delta * b
            for name, (a, b) in heavy.items()
        }
        return {name: (a, b - held.get(name, 0)) for name, (a, b) in rows.items()}, box(small)

    if laminar(rows):
        return {"whole": (rows, box(fit))}
    if all(b == 1 for _, b in rows.values()):
        return {"order": by_order()}
    found = {
        f"reserve-{k}": by_reserve(k) for k in (1, 2, 4, 8, 16) if k == 1 or share(problem, rows) * k >= 1
    }
    if share(problem, rows) > Fraction(1, 2):
        alpha = scaled_alpha(problem)
        found["count"] = {"all": (dict.fromkeys(fit, 1), together(rows))}, box(fit)
        found["order"] = by_order()
        found["scaled"] = (
            {name: (a, b / alpha) for name, (a, b) in rows.items()},
            box(fit, 1 / Fraction(alpha)),
        )
    return found


def inside(part, x):
    rows, box = part
    return all(0 <= x[j] <= box[j] for j in box) and all(
        sum(a[j] * x[j] for j in a) <= b for a, b in rows.values()
    )


def optimal(polytopes, c, x, y):
    def bound(name):
        rows, box = polytopes[name]
        duals = {r: y[f"{name}:{r}"] for r in rows}
        reduced = {j: c[j] - sum(duals[r] * a.get(j, 0) for r, (a, _) in rows.items()) for j in box}
        return sum(duals[r] * b for r, (_, b) in rows.items()) + sum(box[j] * max(0, reduced[j]) for j in box)

    known = {f"{name}:{r}" for name, (rows, _) in polytopes.items() for r in rows}
    signs = all(dual >= 0 and (key in known or dual == 0) for key, dual in y.items())
    held = any(inside(part, x) for part in polytopes.values())
    return signs and held and max(map(bound, polytopes)) == sum(c[j] * x[j] for j in c)


def alpha_bound(problem, kind):
    rows = normal_rows(problem)
    if kind == "laminar":
        return 1 if laminar(rows) else None
    if kind == "small-items":
        return 1 / (1 - Fraction(share(problem, rows))) if share(problem, rows) < 1 else None
    return 1 + max(1, Fraction(len(rows), together(rows)) if rows else 0)
