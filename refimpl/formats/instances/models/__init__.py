"""Linear models in the LP and MPS formats."""
