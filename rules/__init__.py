"""The built-in rules, a family to a file. `POSITION` orders the files in reports."""
