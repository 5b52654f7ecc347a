"""Machihara (2009): how the service law moves the variance of the number in GI/G/inf.

The modules are numbered in the paper's order, and each adds its statements on being imported.
"""

from . import (
    s1_introduction,
    s2a_renewal_counts,
    s2b_hyperexponential_arrivals,
    s2c_erlang_arrivals,
    s3a_thinning,
    s3b_thinned_hyperexponential,
    s3c_bursty_arrivals,
    s3d_bursty_arrivals_md,
    s3e_smooth_arrivals,
    s4_single_server,
)
from .notation import paper

__all__ = [
    "paper",
    "s1_introduction",
    "s2a_renewal_counts",
    "s2b_hyperexponential_arrivals",
    "s2c_erlang_arrivals",
    "s3a_thinning",
    "s3b_thinned_hyperexponential",
    "s3c_bursty_arrivals",
    "s3d_bursty_arrivals_md",
    "s3e_smooth_arrivals",
    "s4_single_server",
]
