"""The search beyond small elections."""
