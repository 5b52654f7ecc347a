"""Lakatos and Zbăganu (2007): when is one single-server queue better than another?

Where the paper speaks of all laws, all customers or all indices, a statement here is the step of
the induction, or the generic term of a linear identity, so that one proof covers every case.
"""

from symqueue.words import Paper

from . import counterexample, cycling, domination, markovian, matrices, monotonicity, recursion

paper = Paper(
    "lakatos2007",
    title="Comparisons of G/G/1 queues",
    citation="L. Lakatos and G. Zbăganu (2007)",
)
for _part in (recursion, domination, markovian, matrices, monotonicity, counterexample, cycling):
    _part.state(paper)
