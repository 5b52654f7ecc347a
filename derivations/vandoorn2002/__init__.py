"""Van Doorn and Jagers (2002): GI/GI/inf with one law for interarrival and service times.

What holds for every law is proved in transforms or for the integrand where that is possible, and
otherwise tested on several laws. The three proofs of Theorem 4 are proved line by line.
"""

from symqueue.words import Paper

from . import direct_proof, mellin_proof, moments, race, special_cases

paper = Paper(
    "vandoorn2002",
    title="A note on the GI/GI/inf system with identical service and interarrival-time "
    "distributions",
    citation="E. A. van Doorn and A. A. Jagers (2002), Memorandum 1664, University of Twente",
)
for _part in (moments, special_cases, direct_proof, mellin_proof, race):
    _part.state(paper)
