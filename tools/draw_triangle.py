"""Draw the picture of docs/triangle.md: python tools/draw_triangle.py docs/triangle.png"""

import sys
from fractions import Fraction

from matplotlib.figure import Figure

import refimpl

COLOURS = {"a": "#1f77b4", "b": "#e08214", "c": "#2ca02c", "": "#d9d9d9"}
TARGET, EPSILON = dict.fromkeys("abc", Fraction(1, 4)), Fraction(1, 4)


def main(path: str) -> None:
    verifier = refimpl.Verifier(lambda weights: [max(weights, key=weights.get)], 2)
    steps: list[refimpl.Step] = []
    point = {name: verifier.alpha * t for name, t in TARGET.items()}
    near = refimpl.approximate(point, verifier, EPSILON, method="literal", on_step=steps.append)
    lotteries = [{"": Fraction(1)}]
    for step in steps:
        kept = {y: (step.delta or 0) * chance for y, chance in lotteries[-1].items()}
        lotteries.append(kept | {"".join(step.chosen): 1 - (step.delta or Fraction())})
    padded = {"".join(y): p for y, p in refimpl.pad(near, TARGET, EPSILON, only_shortfall=False).items()}

    figure = Figure(figsize=(10.4, 3.9), layout="constrained")
    plane, bars = figure.subplots(1, 2, width_ratios=[2, 3])

    def place(chances: dict[str, Fraction]) -> tuple[float, float]:
        """Project the three axes onto the page."""
        a, b, c = (float(chances.get(name, 0)) for name in "abc")
        return b - 0.3 * a, c - 0.65 * a

    for name in "abc":
        tip = place({name: Fraction(2, 5)})
        plane.plot(*zip((0, 0), tip, strict=True), color="#bbbbbb", linewidth=0.8)
        plane.annotate(f"chance of {name}", tip, ha="center", color=COLOURS[name], backgroundcolor="white")
    for step, before, after in zip(steps, lotteries, lotteries[1:], strict=False):
        (name,) = step.chosen
        start, end, corner = place(before), place(after), place({name: Fraction(1)})
        plane.plot(*zip(end, corner, strict=True), ":", color=COLOURS[name])
        arrow = {"arrowstyle": "-|>", "color": COLOURS[name], "linewidth": 2, "shrinkA": 0, "shrinkB": 0}
        plane.annotate("", end, start, arrowprops=arrow)
        offset = [(-18, 2), (4, -14), (-18, 2)][step.iteration - 1]
        plane.annotate(f"$σ^{step.iteration}$", end, xytext=offset, textcoords="offset points")
    plane.plot(*place(TARGET), "k*", markersize=9)
    plane.annotate("t", place(TARGET), xytext=(6, 4), textcoords="offset points")
    plane.annotate("0", (0, 0), xytext=(-11, 3), textcoords="offset points")
    plane.set(title="The mean heads for each new point", xlim=(-0.22, 0.5), ylim=(-0.3, 0.45))
    plane.axis("off")

    for row, lottery in enumerate([*lotteries, padded]):
        left = 0.0
        for y in filter(lottery.__contains__, COLOURS):
            bar = bars.barh(row, float(lottery[y]), left=left, color=COLOURS[y], edgecolor="white")
            label = f"{y or 'nobody'}\n{lottery[y]}"
            bars.bar_label(bar, [label], label_type="center", fontsize=8, color="white" if y else "black")
            left += float(lottery[y])
    rows = ["start", *(f"step {step.iteration}, δ = {step.delta}" for step in steps), "padded"]
    bars.set_yticks(range(len(rows)), rows)
    bars.set(title="The lottery", xlim=(0, 1), xticks=[], frame_on=False)
    bars.invert_yaxis()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1])
