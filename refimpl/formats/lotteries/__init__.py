"""What other programs write: lotteries, outcomes and payments."""
