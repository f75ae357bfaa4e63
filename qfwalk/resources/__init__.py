"""Counts of a program: gates, logical cost and physical cost."""
