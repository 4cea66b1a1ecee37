"""The exact LP over a packing polytope. Floats may suggest a basis; they decide nothing."""

own_process = False  # set by the command line, where no caller can miss the rest of highspy
