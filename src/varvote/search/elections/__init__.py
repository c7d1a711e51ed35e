"""Enumerates elections."""
