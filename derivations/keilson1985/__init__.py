"""Keilson and Machihara (1985): the wait in H_K/H_L/1 is hyperexponential, apart from its atom.

A sum or product over the rates is proved through its generic term or factor, which covers every K
and L. A statement that needs the zeros is typed for general K and L, and tested on queues.
"""

from symqueue.words import Paper

from . import compensation, factors, green, transform, waiting

paper = Paper(
    "keilson1985",
    title="Hyperexponential waiting time structure in hyperexponential H(K)/H(L)/1 systems",
    citation="J. Keilson and F. Machihara (1985)",
)
for _part in (transform, factors, waiting, green, compensation):
    _part.state(paper)
