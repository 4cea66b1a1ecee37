"""Instances, one module or folder for each format. `--help` reads FORMATS, so this imports nothing."""

FORMATS = ("json", "cats", "knapsack", "mknap", "mknap2", "gap", "wdp", "spp", "pabulib", "lp", "mps", "csv")
