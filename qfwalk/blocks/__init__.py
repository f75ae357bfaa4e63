"""The immutable blocks that programs are made of."""
