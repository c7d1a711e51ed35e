"""Infers the layout of tables."""
