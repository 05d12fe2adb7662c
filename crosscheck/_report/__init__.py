"""Two sets of numbers in, verdicts out."""
