"""The audited properties: each one's name, and the question that it answers."""

PROPERTIES = {
    "vcg-prices": "Are the prices the ones that reward honest bids?",
    "individual-rationality": "Is everyone safe from paying more than they get?",
    "no-subsidy": "Does money flow only from the agents, never to them?",
    "welfare": "Does the lottery deliver the value that it promises?",
    "equal-treatment": "Are equals treated equally?",
    "envy-free": "Does everyone like their own lot at least as much as another's?",
    "fair-share": "Do voters who agree get value in proportion to their number?",
}
QUESTIONS = PROPERTIES | {"floor": "Does everyone have at least the chance that was demanded?"}  # on request

OF_PAYMENTS = ("vcg-prices", "individual-rationality", "no-subsidy")  # a failure refutes the claimed payments
