"""The vocabulary: numbers, instances, polytopes, lotteries and certificates. Nothing here does I/O."""
