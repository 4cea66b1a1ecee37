"""Test another program: the cases, the protocol that carries them, the judgement, and shrinking.

docs/conform.md specifies the protocol. Nothing here needs Hypothesis or pytest.
"""

TASKS = ("solve", "decompose")
FAMILIES = ("knapsack", "set-packing", "multi-unit", "assignment", "general")
QUOTA_FAMILIES = ("permutation", "matching", "choose-k", "nested-quotas")  # a given point, and no loss
