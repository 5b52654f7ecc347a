"""(2.14) to (2.17): the ordering matrices, and the nth customer's wait."""

import sympy as sp

from symqueue.models.law_algebra import Piece, erlang, mixture
from symqueue.models.lindley import MarkovianWait, next_law, ordering_matrix, phase_weights
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each

from .notation import F, a, b, left_phase, p, q, right_phase, s, strip, t

k, j, n = sp.symbols("k j n", integer=True, positive=True)
y = sp.Symbol("y", positive=True)
# Where only the weights matter, p is a free parameter.
chance = sp.Symbol("p", positive=True)
rest = Named("q", 1 - chance)
SIZES = {f"n = {size}": size for size in (4, 6)}


def state(paper: Paper) -> None:
    _mixtures(paper)
    _entries(paper)
    _closed_forms(paper)


def _mixtures(paper: Paper) -> None:
    paper.section("Mixtures of Erlang laws")
    # Gamma_(k-1) is the generic component of G_n, and Gamma_j has the transform right_phase**j.
    weight = sp.Symbol("a_{n,k-1}", positive=True)
    component = weight * right_phase ** (k - 1)
    stepped = component * Named("F^*", F.transform(s))
    staying = sp.Sum(q * p ** (k - j) * right_phase**j, (j, 1, k))
    paper.claim(
        "2.14",
        all_of(
            equal(stepped, weight * (p**k * left_phase + staying), assume=strip),
            equal(p**k + sp.Sum(q * p ** (k - j), (j, 1, k)), 1),
        ),
        says="G_n is a mixture of Gamma_0 to Gamma_n. For the induction, in transforms: one step"
        " takes Gamma_(k-1) to a mixture of Gamma_1 to Gamma_k and a part left of 0.",
        reading="as the step of an induction on n, in transforms, for the generic component",
    )
    paper.claim(
        "Gn-conv-expand",
        equal(
            component * right_phase * left_phase,
            p * component * left_phase + q * component * right_phase,
            assume=strip,
        ),
        says="The convolution with F splits by (2.9), term by term.",
        reading="in transforms, for the generic component, with E_b read as E_-b",
    )
    paper.claim(
        "2.15",
        equal(right_phase**k * left_phase, p**k * left_phase + staying, assume=strip),
        says="An Erlang law less an exponential is a mixture of Erlang laws and that reflected"
        " exponential.",
        reading="in transforms, which determine the laws",
    )
    paper.erratum(
        "Gn-conv-coeffs",
        for_each(SIZES, _printed_coefficients, shown=_printed_coefficients(4)),
        corrected=equal(
            stepped,
            p**k * weight * left_phase
            + sp.Sum(p ** (k - j) * q * weight * right_phase**j, (j, 1, k)),
            assume=strip,
        ),
        why="The last term of the coefficient of Gamma_3 lacks a factor q, and that of Gamma_n has"
        " a_(n,n-1) twice.",
        affects="Nothing: the matrix that follows is right.",
        says="The coefficients of Gamma_3 and Gamma_n in G_n*F, shown for n = 4.",
        corrected_says="Each weight a_(n,k-1) adds p^(k-j) q times itself to the coefficient of"
        " Gamma_j, for j up to k.",
    )
    x = sp.Symbol("x", negative=True)
    moved_to_zero = sp.Integral((1 - sp.exp(-s * x)) * b * sp.exp(b * x), (x, -sp.oo, 0))
    paper.claim(
        "2.16",
        equal(stepped + weight * p**k * moved_to_zero, weight * (p**k + staying), assume=strip),
        says="Moving the mass left of 0 to the origin leaves a mixture of Gamma_0 to Gamma_(n+1)."
        " Stated in transforms, for the generic component.",
        reading="in transforms, for the generic component; the step is linear in the weights",
    )


def _weights(size: int) -> list[Named]:
    weights = phase_weights(size + 1, chance)
    return [Named(f"a_{{{size},{i}}}", weight) for i, weight in enumerate(weights)]


def _printed_coefficients(size: int) -> Claim:
    old, new = _weights(size), _weights(size + 1)
    third = sum(chance ** (i - 2) * rest * old[i] for i in range(2, size))
    return equal(
        [new[3], new[size]],
        [third + chance ** (size - 2) * old[size], rest * old[-2] ** 2 + chance * rest * old[-1]],
        assume=chance < 1,
    )


def _first_row(size: int, last_three: tuple[int, int, int]) -> Claim:
    old = _weights(size)
    vector = [*old[:-3], *(old[size - back] for back in last_three)]
    printed = sum(chance ** (i + 1) * weight for i, weight in enumerate(vector))
    return equal(_weights(size + 1)[0], printed, assume=chance < 1)


def served(count: sp.Expr) -> sp.Expr:
    """The chance that exactly so many services end between two arrivals, with more to come."""
    poisson = sp.exp(-a * y) * (a * y) ** count / sp.factorial(count)
    return sp.Integral(poisson * b * sp.exp(-b * y), (y, 0, sp.oo))


def emptied(count: sp.Expr) -> sp.Expr:
    """The chance that so many services all end before the next arrival."""
    density = a**count * y ** (count - 1) * sp.exp(-a * y) / sp.factorial(count - 1)
    return sp.Integral(density * sp.exp(-b * y), (y, 0, sp.oo))


def _entries(paper: Paper) -> None:
    paper.section("The ordering matrices")
    m = sp.Symbol("m", integer=True, nonnegative=True)
    paper.claim(
        "Q-matrix",
        equal([emptied(k), served(m)], [p**k, q * p**m]),
        says="Column k of Q_n starts with p^k, the chance that k services end before the next"
        " arrival. Its other entries are q p^m, the chance that exactly m end.",
        reading="entry by entry, for a generic row and column",
    )
    paper.claim(
        "2.16-in-full",
        for_each({f"n = {size}": size for size in (1, 3)}, _whole_step),
        says="For any weights of Gamma_0 to Gamma_n, one step of the recursion multiplies them by"
        " the matrix.",
    )
    paper.erratum(
        "Q-vector",
        for_each(SIZES, lambda size: _first_row(size, (1, 0, 0)), shown=_first_row(4, (1, 0, 0))),
        corrected=for_each(
            SIZES, lambda size: _first_row(size, (2, 1, 0)), shown=_first_row(4, (2, 1, 0))
        ),
        why="The vector ends with the weights n-1, n, n in place of n-2, n-1, n.",
        affects="Nothing.",
        says="The first row of the matrix times the printed vector, shown for n = 4.",
        corrected_says="The first row of the matrix times the weights of G_n.",
    )
    columns = [next_law(erlang(phases, a), F).weights for phases in (0, 1)]
    pieces = [Piece(sp.S.Zero), Piece(sp.S.Zero, 1, a), Piece(sp.S.Zero, 2, a)]
    paper.claim(
        "Q1-Q2",
        equal(
            [column[piece] for column in columns for piece in pieces if piece in column],
            [p, q, p**2, q * p, q],
        ),
        says="The entries of the first column, which is Q_1, and of the second column of Q_2.",
    )
    paper.claim(
        "2.17",
        for_each({f"n = {size}": size for size in (1, 2, 3, 5)}, _product, shown=_product(2)),
        says="The matrices applied in turn give the weights of G_n, shown for n = 2.",
    )


def _whole_step(size: int) -> Claim:
    weights = sp.symbols(f"a_0:{size + 1}", positive=True)
    laws = [erlang(phases, a) for phases in range(size + 2)]
    following = ordering_matrix(size + 1, p) * sp.Matrix(weights)
    stepped = next_law(mixture(weights, laws[:-1]), F)
    return equal(stepped.cdf(t), following.dot([law.cdf(t) for law in laws]))


def _product(size: int) -> Claim:
    weights = sp.Matrix([1])
    for step in range(1, size + 1):
        weights = ordering_matrix(step, p) * weights
    Gamma = [Named(f"Gamma_{i}", erlang(i, a).cdf(t)) for i in range(size + 1)]
    return equal(Named(f"G_{size}", MarkovianWait(b, a, size + 1).cdf(t)), weights.dot(Gamma))


def _closed_forms(paper: Paper) -> None:
    paper.section("The nth customer's wait in closed form (not in the paper)")
    wait = MarkovianWait(b, a, n)
    passage = wait.first_passage
    paper.claim(
        "derived-first-passage",
        equal(
            q * passage(k - 1, j - 1) + p * passage(k + 1, j), passage(k, j), assume=(k >= 2, j > k)
        ),
        says="The chance that a walk, up with chance q and down with chance p, first reaches k at"
        " its jth rise obeys the recurrence on its first step.",
    )
    time = sp.Symbol("t", positive=True)
    longer, shorter = sp.uppergamma(k, a * time), (k - 1) * sp.uppergamma(k - 1, a * time)
    phase_in_progress = (longer - shorter) / sp.factorial(k - 1)
    paper.claim(
        "derived-nth-tail",
        equal(
            sp.Sum(wait.finds_at_least(k) * phase_in_progress, (k, 1, n - 1)),
            wait.survival(time),
            assume=n >= 2,
        ),
        says="Customer n waits longer than t if, for some k, it finds at least k others and the"
        " kth of them is in service at time t. Reversing time makes the first chance a sum of"
        " first passages, and (2.17) tests the result.",
    )

    def catalan(count: sp.Expr) -> sp.Expr:
        return sp.binomial(2 * count, count) / (count + 1) * q ** (count + 1) * p**count

    paper.claim(
        "derived-nth-delay",
        equal(wait.survival(0), sp.Sum(catalan(j - 1), (j, 1, n - 1)), assume=n >= 2),
        says="The chance that customer n waits at all is a sum of Catalan terms.",
    )
    gained = 1 / a - sp.Sum(passage(1, j), (j, 1, k)) / b
    paper.claim(
        "derived-nth-mean",
        equal(
            sp.Sum(gained, (k, 1, n - 1)),
            (n - 1) * q / a - sp.Sum((n - 1 - j) * catalan(j), (j, 1, n - 1)) / b,
            assume=n >= 2,
        ),
        says="The mean wait of customer n. Each earlier customer adds a service time, and the busy"
        " part of the next gap takes some away.",
    )
    for name, id, quantity in (
        (
            "customer_wait_tail",
            "derived-nth-tail",
            "The chance that customer n waits longer than t",
        ),
        ("customer_delay_chance", "derived-nth-delay", "The chance that customer n has to wait"),
        ("customer_wait_mean", "derived-nth-mean", "The mean wait of customer n"),
    ):
        queue = "in M/M/1 with service rate a and arrival rate b, at any load"
        paper.function(name, id, summary=f"{quantity} {queue}.", assume=n <= 200)
