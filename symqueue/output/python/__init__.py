"""Standalone NumPy modules."""
