"""A page of sections, and the four forms in which it is written."""
