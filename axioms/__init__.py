"""The built-in axioms, a group to a file. `POSITION` orders the files in reports."""
