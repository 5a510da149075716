"""Closed forms of polynomial and geometric sums."""
