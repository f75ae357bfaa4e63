"""Walks: Hermitian block encodings of a discriminant."""
