"""Laws and queues, as SymPy expressions."""
