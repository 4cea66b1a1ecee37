"""The Coq development, and the translator that ties its formulas to the Python."""
