"""The independent checker of certificates. It uses the standard library and this folder, nothing else.

Data flows one way. `reading` turns a file into JSON data, and `parsing` turns that into the `model`.
Then `report` calls one module for each claim: `sameness`, `ranges`, `relaxation`, `lottery`, `payments`
and `alpha`.
"""

from .errors import CheckError, Malformed, Refuted, TooLarge
from .reading import load
from .report import Report, verify

__all__ = ["CheckError", "Malformed", "Refuted", "Report", "TooLarge", "load", "verify"]
