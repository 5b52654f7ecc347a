"""Closed forms to computable forms, and their measured accuracy."""
