"""The number of customers in the GI/G/inf queue."""

from symqueue.models.infinite_server.queue import InfiniteServer

__all__ = ["InfiniteServer"]
