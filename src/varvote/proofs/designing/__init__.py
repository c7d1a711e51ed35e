"""Whether any rule can have a set of axioms."""
