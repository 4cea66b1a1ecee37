"""Files of bare numbers, told apart by their counts."""
