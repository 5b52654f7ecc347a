"""Helpers that generated modules need when they run.

The generator copies the definitions that a module uses into it, so these files import only NumPy,
scipy.special and the standard library, and their top-level names are distinct.
"""
