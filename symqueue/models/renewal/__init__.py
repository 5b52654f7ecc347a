"""The number of arrivals of a stationary renewal process in a window of time."""

from symqueue.models.renewal.count import RenewalCount

__all__ = ["RenewalCount"]
