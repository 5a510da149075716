"""Exact mathematics on FLINT. No text, no trees, no IPython."""
