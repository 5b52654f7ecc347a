"""Identities with sums and products over the n-th roots of unity, for a symbolic n."""

from symqueue.checking.provers.roots_of_unity.reduction import prove_over_roots

__all__ = ["prove_over_roots"]
