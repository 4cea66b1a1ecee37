"""Inner ranges: unions of polytopes inside the integer hull, made from the constraints alone.

`rule` says which parts an X has. docs/ranges.md states the rule, and the checker recomputes it.
"""
