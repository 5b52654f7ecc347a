"""The notation for queues and their quantities, read into plain data."""

from symqueue.reading.queues.notation import LawText, read_law, read_queue, read_size
from symqueue.reading.queues.quantities import Quantity, read_quantity
from symqueue.reading.queues.settings import read_range, read_settings
from symqueue.reading.queues.values import read_value

__all__ = [
    "LawText",
    "Quantity",
    "read_law",
    "read_quantity",
    "read_queue",
    "read_range",
    "read_settings",
    "read_size",
    "read_value",
]
