"""Sums of terms c exp(z), where c and z are rational functions."""

from symqueue.numerics.rewriting.ring import Declined, Ratio

# The exponent z and the coefficient c.
Term = tuple[Ratio, Ratio]
Terms = list[Term]

NIL, UNIT = Ratio.of(0), Ratio.of(1)
_MOST_EXPONENTIALS = 24


def gathered(terms: Terms) -> Terms:
    found: Terms = []
    for z, c in terms:
        same = [place for place, (other, _) in enumerate(found) if other == z]
        if same:
            found[same[0]] = (z, found[same[0]][1] + c)
        else:
            found.append((z, c))
    if len(found) > _MOST_EXPONENTIALS:
        raise Declined
    return [(z, c) for z, c in found if c]


def scaled(terms: Terms, factor: Ratio) -> Terms:
    return [(z, c * factor) for z, c in terms]


def multiplied(left: Terms, right: Terms) -> Terms:
    return gathered([(z + other, c * d) for z, c in left for other, d in right])
