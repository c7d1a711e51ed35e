"""Reads and writes ballot files."""
