"""The fast methods, in integers over common denominators. refimpl.paper is the plain text that they follow.

clipped       Algorithm 1 on the shortfall alone: a lottery whose mean is near t = x*/alpha
padding       Theorem 2 on the shortfall alone: a lottery whose mean dominates t/(1+eps)
weakening     Algorithm 2: a lottery whose mean is exactly t/(1+eps)
lossless      not in the paper: a lottery whose mean dominates t itself
least_mass    not in the paper: the best weights for known outcomes, by an LP
pipeline      the stages of each method in turn
by_the_paper  the way into refimpl.paper, for the methods literal and rounded

first_fit     the lottery for a point of the range by order
thinning      a short cut for a vertex that is scaled only a little
flows         the lottery for a point of two laminar families, with `network` and `circulation`
snapping      chances in floating point, moved onto their bounds

public        the stages in the user's names and numbers
adapter       a user's point and verifier, numbered
verifier      a numbered verifier, with the checks of its answers
numbered      numbered lotteries and steps
"""
