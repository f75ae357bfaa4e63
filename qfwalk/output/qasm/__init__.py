"""OpenQASM in each of its forms, and the files that `compile` writes."""
