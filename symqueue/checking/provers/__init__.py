"""Symbolic and interval arguments that cover a whole domain."""
