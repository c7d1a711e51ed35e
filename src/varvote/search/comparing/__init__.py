"""Where two rules differ."""
