"""Asks each axiom about one real election."""
