"""Auditing a few lines in this process, which is quicker than starting workers."""

from symqueue.checking.auditing import judge_step
from symqueue.reading.documents import read_document


def steps_of(folder, text, name="notes.tex", **options):
    (path := folder / name).write_text(text, encoding="utf-8")
    return read_document(path, **options).steps


def finding_on(step):
    """The finding, without the search for repairs."""
    return next(judge_step(step))


def verdicts_of(folder, text, **options):
    return [str(finding_on(step).verdict) for step in steps_of(folder, text, **options)]
