"""Second computations of each quantity, which share no formula with the closed forms."""

from symqueue.models.queues.routes.claims import verdict_on

__all__ = ["verdict_on"]
