"""Queues with phase-type laws solved as finite Markov chains, in floating point."""

import numpy as np
from scipy.linalg import expm


def erlang(phases, rate):
    """A phase-type law is a pair: the starting probabilities and the generator."""
    return np.eye(phases)[0], rate * (np.eye(phases, k=1) - np.eye(phases))


def hyperexponential(weights, rates):
    return np.array(weights, float), -np.diag(np.array(rates, float))


def stationary(generator):
    """The stationary probabilities of an irreducible chain."""
    equations = generator.T.copy()
    equations[0] = 1
    return np.linalg.solve(equations, np.eye(len(generator))[0])


def _arrival_matrices(law):
    """The rates of the moves that bring no arrival, and of those that bring one."""
    start, generator = (np.array(part, float) for part in law)
    return generator, np.outer(-generator.sum(axis=1), start)


def count_pmf(law, t, levels=40):
    """P(N(t) = j) for j below `levels`, in the stationary renewal process."""
    quiet, arriving = _arrival_matrices(law)
    counting = np.kron(np.eye(levels), quiet) + np.kron(np.eye(levels, k=1), arriving)
    start = np.kron(np.eye(levels)[0], stationary(quiet + arriving))
    return (start @ expm(counting * t)).reshape(levels, -1).sum(axis=1)


def infinite_server_pmf(arrivals, weights, rates, levels=14):
    """The joint pmf of the numbers in each class of hyperexponential service, cut at `levels`."""
    quiet, arriving = _arrival_matrices(arrivals)
    classes = len(rates)

    def in_class(i, moves):
        return np.kron(np.kron(np.eye(levels**i), moves), np.eye(levels ** (classes - i - 1)))

    generator = np.kron(np.eye(levels**classes), quiet)
    for i, (weight, rate) in enumerate(zip(weights, rates, strict=True)):
        leaving = np.diag(rate * np.arange(1.0, levels), k=-1)
        generator += np.kron(in_class(i, weight * np.eye(levels, k=1)), arriving)
        generator += np.kron(in_class(i, leaving), np.eye(len(quiet)))
    generator -= np.diag(generator.sum(axis=1))
    return stationary(generator).reshape((levels,) * classes + (-1,)).sum(axis=-1)


def renewal_density(law, t):
    """The rate of renewals at a time, or an array of times, after one at 0."""
    quiet, arriving = _arrival_matrices(law)
    rates, modes = np.linalg.eig(quiet + arriving)
    weights = (np.array(law[0], float) @ modes) * np.linalg.solve(modes, arriving.sum(axis=1))
    return (np.exp(np.multiply.outer(t, rates)) @ weights).real
