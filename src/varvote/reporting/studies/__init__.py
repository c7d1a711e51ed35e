"""Tables and plots of random elections."""
