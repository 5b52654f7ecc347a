"""(2.18) to (2.22): the monotonicity argument that orders the waits of all customers."""

import sympy as sp

from symqueue.models.lindley import MarkovianWait, ordering_matrix, phase_weights
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .markovian import coupled_waits
from .matrices import chance, emptied, j, k, rest, served
from .notation import a, a2, p, q, t

chance2 = sp.Symbol("p'", positive=True)
rest2 = Named("q'", 1 - chance2)
proper = (chance < 1, chance2 < 1)


def state(paper: Paper) -> None:
    _monotone_vectors(paper)
    _monotone_in_p(paper)


def _monotone_vectors(paper: Paper) -> None:
    paper.section("Monotonicity")
    time = sp.Symbol("t", positive=True)
    exactly = sp.exp(-a * time) * (a * time) ** k / sp.factorial(k)

    def cdf(phases: sp.Expr) -> sp.Expr:
        return sp.lowergamma(phases, a * time) / sp.gamma(phases)

    def tail(phases: sp.Expr) -> sp.Expr:
        i = sp.Symbol("i", integer=True, nonnegative=True)
        return sp.Sum(exactly.subs(k, i), (i, 0, phases - 1))

    paper.claim(
        "2.18",
        holds(tail(k + 1) - tail(k), "=", exactly, ">", 0),
        says="One more phase makes the tail of an Erlang law larger.",
    )
    paper.claim(
        "2.19",
        holds(cdf(k) - cdf(k + 1), "=", exactly, ">", 0),
        says="So the distribution functions fall with the number of phases.",
    )
    G = sp.symbols("Gamma_0:2", nonnegative=True)
    paper.claim(
        "GammaQ",
        for_each(
            {f"n = {size}": size for size in (3, 5)}, _first_components, shown=_first_components(3)
        ),
        says="The first components of the row vector Gamma Q_n. Every component is in (2.21).",
    )
    g, here, following = sp.symbols("g_k Gamma_k Gamma_{k+1}", nonnegative=True)
    falling = (chance < 1, g >= here, here >= following)
    paper.claim(
        "2.20",
        holds(
            g,
            ">=",
            Named("g_{k+1}", chance * g + rest * following),
            ">=",
            following,
            assume=falling,
        ),
        says="The components g_k of Gamma Q_n fall with k. The induction starts from g_0 = Gamma_0"
        " and carries along that g_k is at least Gamma_k.",
        reading="as the step of an induction on k",
    )
    paper.unreadable(
        "proof-2.20",
        reconstructed=all_of(
            holds(
                chance**j * rest * following,
                "<=",
                chance**j * rest * here,
                assume=(chance < 1, here >= following),
            ),
            holds(
                chance**k * (chance * G[0] + rest * G[1]),
                "<=",
                chance**k * G[0],
                assume=(chance < 1, G[0] >= G[1]),
            ),
        ),
        why="The subscripts and brackets are garbled. The argument compares term with term.",
        affects="Nothing: (2.20) holds.",
        says="The proof of (2.20).",
        corrected_says="Each term on the right of (2.20) is at most its partner on the left.",
    )
    paper.claim(
        "a-monotone",
        holds(sp.Derivative(cdf(k), a), "=", k / a * exactly, ">", 0),
        says="Each Erlang distribution function rises with the rate a, and so does any mixture.",
        reading="for the generic Erlang component, by its derivative in a",
    )


def _first_components(size: int) -> Claim:
    G = sp.symbols(f"Gamma_0:{size + 1}", nonnegative=True)
    return equal(
        (sp.Matrix([G]) * ordering_matrix(size, chance).expand())[:3],
        [
            chance * G[0] + rest * G[1],
            chance**2 * G[0] + chance * rest * G[1] + rest * G[2],
            chance**3 * G[0] + chance**2 * rest * G[1] + chance * rest * G[2] + rest * G[3],
        ],
        assume=chance < 1,
    )


def _monotone_in_p(paper: Paper) -> None:
    def second_customer(rate: sp.Symbol, weight: sp.Symbol) -> sp.Expr:
        return MarkovianWait(rate * (1 - weight) / weight, rate, 2).cdf(t)

    paper.erratum(
        "p-le-pprime",
        holds(
            Named("G_1(a,p)", second_customer(a, chance)),
            ">=",
            Named("G_1(a',p')", second_customer(a2, chance2)),
            assume=(*proper, a >= a2, chance <= chance2),
        ),
        corrected=coupled_waits(rest / chance, rest2 / chance2, *proper, chance >= chance2),
        why="A lower load means a larger p, so the condition is p >= p'. It is reversed twice.",
        affects="Nothing: the proof goes on with p >= p'.",
        says="With faster service and p <= p', the distribution function of every wait is larger.",
        corrected_says="With p >= p' it holds for every customer, by the coupling of (2.12).",
    )
    first, later = sp.symbols("alpha_0 alpha_j", positive=True)
    paper.claim(
        "2.21",
        equal(
            [first * emptied(k), later * served(k - j)],
            [p**k * first, q * p ** (k - j) * later],
            assume=j <= k,
        ),
        says="Component k of Gamma Q_n, term by term, where alpha_j is Gamma_j at a fixed time.",
        reading="for the generic term; the sum is linear in its terms",
    )
    paper.erratum(
        "2.21-rewritten",
        _in_differences(3, exponent=4),
        corrected=for_each(
            {f"k = {size}": size for size in (1, 2, 3, 6)},
            lambda size: _in_differences(size, exponent=size),
            shown=_in_differences(3, exponent=3),
        ),
        why="The exponents should count down from k, not from n.",
        affects="Nothing: the coefficients are nonnegative either way.",
        says="Component k as a polynomial in p with exponents n, n - 1, ..., here for k = 3, n ="
        " 4.",
        corrected_says="Component k as a polynomial in p with exponents k, k - 1, ...",
    )
    g, g2, here, here2 = sp.symbols("g_k g'_k alpha_{k+1} alpha'_{k+1}", nonnegative=True)
    ordered = (*proper, chance >= chance2, g >= g2)
    paper.claim(
        "g-monotone",
        holds(
            chance * g + rest * here,
            ">=",
            chance2 * g2 + rest2 * here,
            assume=(*ordered, g2 >= here),
        ),
        says="For a falling vector, every component of Gamma Q_n(p) rises with p. This is the step"
        " from component k to k + 1, where primes mark the smaller p.",
        reading="as the step of an induction on the component",
    )
    paper.claim(
        "2.22",
        holds(
            chance * g + rest * here,
            ">=",
            chance2 * g2 + rest2 * here2,
            assume=(*ordered, here >= here2, g2 >= here2),
        ),
        says="A larger vector times Q(p) stays above a smaller falling vector times Q(p'),"
        " component by component. With (2.20) this passes through any number of matrices.",
        reading="with p' on the right, where the transcription repeats the left side; as the step"
        " of an induction on the component and on n",
    )
    paper.claim(
        "2.22-in-full",
        for_each({f"n = {size}": size for size in (2, 4)}, _whole_products),
        says="For any falling vector and for p = 2/3, p' = 1/2: the components after one matrix"
        " fall, and the whole product is larger with p.",
    )


def _whole_products(size: int) -> Claim:
    drops = sp.symbols(f"d_0:{size + 1}", nonnegative=True)
    falling = sp.Matrix([[sum(drops[i:]) for i in range(size + 1)]])
    larger, smaller = sp.Rational(2, 3), sp.Rational(1, 2)
    once = falling * ordering_matrix(size, larger)
    products = [falling.dot(phase_weights(size + 1, weight)) for weight in (larger, smaller)]
    return all_of(holds(once[:-1], ">=", once[1:]), holds(products[0], ">=", products[1]))


def _in_differences(size: int, exponent: int) -> Claim:
    alpha = sp.symbols(f"alpha_0:{size + 1}", positive=True)
    component = ordering_matrix(size, chance)[:, -1].dot(alpha)
    powers = [*(exponent - i for i in range(size - 1)), 1]
    printed = sum(chance**power * (alpha[i] - alpha[i + 1]) for i, power in enumerate(powers))
    falling = [alpha[i] >= alpha[i + 1] for i in range(size)]
    return equal(Named("g(p)", component), printed + alpha[size], assume=(chance < 1, *falling))
