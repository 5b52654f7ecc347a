"""M/M/c, M/M/c/K and M/M/c/c, with numbers or symbols for c and K."""

from symqueue.models.queues.birth_death.solving import solve

__all__ = ["solve"]
