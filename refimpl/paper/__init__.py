"""Kraft, Fadaei and Bichler, "Fast Convex Decomposition for Truthful Social Welfare Approximation".

The paper line for line and in its letters, with t for x*/α. The methods literal and rounded run this code.

notation     Section 2: vectors, integer points, convex combinations λ and their means σ(λ)
lemma_1      the verifier A' for weights of any sign
algorithm_1  a λ whose mean is near t, with Theorem 1's bound
line_search  its step δ, exact or rounded
theorem_2    a λ' whose mean dominates t/(1+ε)
algorithm_2  a λ'' whose mean is exactly t/(1+ε), with Theorem 3's bound
pipeline     the three in turn

A function whose numbers are typed `Scalar` is a formula. proofs_checks runs it on symbols.
"""
