"""The verdict on a step of a document, whose meaning is not given but has to be found.

Cheap numeric `trials` pick out a reading that seems true, and the checker then establishes it under
the natural `conditions` that it needs. If no reading seems true, the step goes to the checker only
when nothing `excuses` it: a false alarm costs more than a missed error.
"""

from symqueue.checking.auditing.findings import StepFinding
from symqueue.checking.auditing.judging import judge_step

__all__ = ["StepFinding", "judge_step"]
