"""Tables, arithmetic and polynomials to gates. Knows nothing of Markov chains."""
