"""The search for counterexamples."""

from symqueue.checking.search.screening import plausible

__all__ = ["plausible"]
