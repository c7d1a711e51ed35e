"""Elections, outcomes, rules and axioms. Imports nothing else of varvote."""
