"""Work done in other processes, under a time and a memory limit.

A worker is a fresh interpreter, so it behaves alike on every platform and never imports the
caller's script. Nothing here imports SymPy until a task needs it, so `warm_up` is instant.
"""

from symqueue.checking.workers.pool import MOST_WORKERS, Stopped, run, run_each, warm_up

__all__ = ["MOST_WORKERS", "Stopped", "run", "run_each", "warm_up"]
