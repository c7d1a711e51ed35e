"""One axiom on one election."""
