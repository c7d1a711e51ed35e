"""The rule × axiom table in every format."""
