"""Runs users' code in supervised processes, locally or on Dask."""
