"""The busy period of the M/G/inf queue."""

from symqueue.models.busy_period.excess import excess
from symqueue.models.busy_period.logistic import LogisticService
from symqueue.models.busy_period.period import BusyPeriod, moments_from_surplus

__all__ = ["BusyPeriod", "LogisticService", "excess", "moments_from_surplus"]
