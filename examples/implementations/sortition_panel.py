"""Certify, audit and draw from the maximin lottery of the library sortition-algorithms.

pip install sortition-algorithms
python sortition_panel.py pool.csv quotas.csv 6 "a seed that nobody could foresee"
"""

import csv
import sys

from sortition_algorithms.committee_generation.maximin import find_distribution_maximin
from sortition_algorithms.features import read_in_features
from sortition_algorithms.people import read_in_people
from sortition_algorithms.settings import Settings

import refimpl


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def maximin(pool, quotas, size):
    """Return the library's parallel lists of panels and probabilities."""
    features, *_ = read_in_features(list(quotas[0]), quotas, size)
    people, _ = read_in_people(list(pool[0]), pool, features, Settings(id_column="id", columns_to_keep=[]))
    panels, probabilities, _ = find_distribution_maximin(features, people, size, [])
    return panels, probabilities


def main(pool_path, quotas_path, size, seed):
    pool, quotas = rows_of(pool_path), rows_of(quotas_path)
    lottery = maximin(pool, quotas, int(size))

    instance = refimpl.panel(pool, quotas, size)
    verdict = refimpl.certify(instance, lottery, any_point=True, tolerance=1e-6, repair=True)
    print(verdict)
    if not verdict:
        return 1
    certificate = verdict.certificate

    audit = refimpl.audit(certificate)
    print(f"least chance: {float(min(audit.chances.values())):.4f}")
    print(f"digest, to publish before the seed is known: {audit.digest}")
    print("panel:", *sorted(refimpl.draw(certificate, seed, expect=audit.digest).chosen))
    return 0


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
