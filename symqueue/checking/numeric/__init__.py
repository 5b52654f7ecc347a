"""Evaluation of a formula as written, with error bounds and without SymPy's algorithms."""
