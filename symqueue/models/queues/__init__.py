"""Closed forms for a user's own queue, from the models that the derivations use."""

from symqueue.models.queues.asking import ask, read_settings, refuse_unknown_names, with_settings
from symqueue.models.queues.closed_forms import closed_form
from symqueue.models.queues.question import Question, Queue
from symqueue.models.queues.variables import ClosedForm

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
