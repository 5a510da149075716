"""A shell for finite sums."""
