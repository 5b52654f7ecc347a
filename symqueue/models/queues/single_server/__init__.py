"""The steady state of M/G/1, GI/M/1, and G/G/1 with rational transforms."""

from symqueue.models.queues.single_server.solving import solve

__all__ = ["solve"]
