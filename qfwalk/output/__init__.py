"""QASM, results, terminal text, plots and reports."""
