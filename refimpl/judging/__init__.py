"""Judge another program: its lottery, a repair of it, and its conformance."""
