"""Ferreira (2013): a parameter that characterises the busy period of M/G/inf.

Where a statement holds for every service law, the integral or moment through which the law enters
is a symbol, so that the proof covers them all.
"""

from symqueue.words import Paper

from . import eta, moments, notes, peakedness, solvable_laws

paper = Paper(
    "ferreira2013",
    title="A M/G/inf queue busy period distribution characterizing parameter",
    citation="M. A. M. Ferreira (2013), Computer and Information Science 6(1), from page 83",
)
for _part in (solvable_laws, moments, peakedness, eta, notes):
    _part.state(paper)
