"""Formats with a specification."""
