"""Qiskit circuits of the user's as blocks, and blocks as Qiskit gates."""
