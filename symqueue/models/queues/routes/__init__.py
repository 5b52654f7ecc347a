"""Second computations of each quantity, which share no formula with the closed forms."""

from symqueue.models.queues.routes.claims import agreement, verdict_on

__all__ = ["agreement", "verdict_on"]
