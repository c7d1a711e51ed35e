"""Proofs for any number of voters."""
