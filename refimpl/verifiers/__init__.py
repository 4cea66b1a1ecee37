"""Integrality gap verifiers, one module for each family of polytopes, and the choice among them.

Each module has a function from a polytope to its `BuiltinVerifier`, or to None if it does not apply.
Each promises Definition 2: for all weights w >= 0, alpha * w(choose(w)) >= max over X of <w, x>.
"""
