"""Algebra that the checker and the models share."""
