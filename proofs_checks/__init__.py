"""Machine-checked proofs of the mathematics behind refimpl. Run `python -m proofs_checks`.

coq          the end-to-end proofs and the verified checker. Run `make formal`
statements   the obligations, one module for each lemma, theorem or extension
engine       runs an obligation on symbols, and decides it with SymPy and Z3

docs/proofs.md says what is proved here, what rests on prose, and what is trusted.
"""
