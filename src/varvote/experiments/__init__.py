"""Committee sizes on random elections."""
