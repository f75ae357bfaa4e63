"""A compiler and gate-level simulator for quantum walks."""
