"""Make a nearly right lottery exact."""
