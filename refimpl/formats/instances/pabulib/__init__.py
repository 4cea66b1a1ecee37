"""Pabulib's participatory budgets."""
