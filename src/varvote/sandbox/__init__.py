"""The rule designer's local page."""
