"""Markov chains: where they come from and their classical quantities."""
