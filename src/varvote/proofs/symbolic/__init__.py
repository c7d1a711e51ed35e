"""Elections with unknown counts, and the solver."""
