"""The stochastic order of every customer's wait in two single-server queues that start empty.

Nothing here decides it. These are searches for claims that would, for the checker to judge.
"""

from symqueue.models.ordering.certificates import Certificate, certificates
from symqueue.models.ordering.crossings import Margin, closest, late_customers_lose, margins
from symqueue.models.ordering.second_customer import second_customer_margins

__all__ = [
    "Certificate",
    "Margin",
    "certificates",
    "closest",
    "late_customers_lose",
    "margins",
    "second_customer_margins",
]
