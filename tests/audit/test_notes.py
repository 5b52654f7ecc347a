"""Lecture notes with planted errors. Each label says what its display is."""

from collections import defaultdict
from pathlib import Path

import pytest
from support.audits import finding_on

from symqueue.reading.documents import read_document

NOTES = Path(__file__).parent / "notes"


def labelled_steps():
    displays = defaultdict(list)
    for path in sorted(NOTES.iterdir()):
        for step in read_document(path).steps:
            displays[path.stem, step.label].append(step)
    return [pytest.param(key[1], steps, id=f"{key[0]}-{key[1]}") for key, steps in displays.items()]


@pytest.mark.parametrize(("label", "steps"), labelled_steps())
def test_display(label, steps):
    verdicts = {finding_on(step).verdict for step in steps}
    assert ("refuted" in verdicts) == label.startswith("bad")
    if label.startswith("ok"):
        assert verdicts & {"proved", "supported", "conditional"}
