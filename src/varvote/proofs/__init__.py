"""Settles axioms with an exact solver."""
