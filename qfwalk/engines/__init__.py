"""Engines run a program: on Aer, in the walk's own space, or on a device."""
