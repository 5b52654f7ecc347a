"""The stationary wait in H_K/H_L/1, by Wiener-Hopf factorisation."""

from symqueue.models.wiener_hopf.factors import Factorisation
from symqueue.models.wiener_hopf.queue import HyperexponentialQueue

__all__ = ["Factorisation", "HyperexponentialQueue"]
