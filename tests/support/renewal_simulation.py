"""Seeded simulation of renewal arrivals and of the infinite-server queue."""

import numpy as np

from symqueue.models import laws


def draw(law, size, rng):
    """Independent times with this law. Only the parameters of the law are used."""
    if len(law.components) > 1:
        weights, parts = zip(*law.components, strict=True)
        choice = rng.choice(len(parts), size, p=[float(weight) for weight in weights])
        return np.array([draw(part, size, rng) for part in parts])[choice, np.arange(size)]
    match law.unmixed:
        case laws.Deterministic(value):
            return np.full(size, float(value))
        case laws.Uniform(low, high):
            return rng.uniform(float(low), float(high), size)
        case laws.Power(c):
            return rng.power(float(c), size)
        case gamma:
            return rng.gamma(float(gamma.shape), 1 / float(gamma.rate), size)


def numbers_present(arrivals, service, customers=400_000, seed=1):
    """The number in GI/G/inf at random instants of one long run."""
    rng = np.random.default_rng(seed)
    arrive = np.cumsum(draw(arrivals, customers, rng))
    leave = np.sort(arrive + draw(service, customers, rng))
    instants = np.sort(rng.uniform(arrive[customers // 100], arrive[-1], customers))
    return np.searchsorted(arrive, instants) - np.searchsorted(leave, instants)


def window_counts(arrivals, t, **options):
    """The number of arrivals in windows of length t that open at random instants."""
    return numbers_present(arrivals, laws.Deterministic(t), **options)
