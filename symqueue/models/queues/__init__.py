"""Closed forms for a user's own queue, from the models that the derivations use."""

from symqueue.models.queues.asking import ask, refuse_unknown_names, with_settings
from symqueue.models.queues.closed_forms import closed_form
from symqueue.models.queues.question import Question, Queue
from symqueue.models.queues.variables import ClosedForm
from symqueue.reading.queues import read_settings

__all__ = [
    "ClosedForm",
    "Question",
    "Queue",
    "ask",
    "closed_form",
    "read_settings",
    "refuse_unknown_names",
    "with_settings",
]
