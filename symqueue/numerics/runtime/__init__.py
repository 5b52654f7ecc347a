"""Helpers that generated modules need when they run.

The generator copies the definitions that a module uses into it, so these files import only NumPy,
scipy.special, the standard library and each other, and their top-level names are distinct.
"""
