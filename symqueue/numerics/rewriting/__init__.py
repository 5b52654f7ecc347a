"""Forms that equal a formula, but round differently."""
