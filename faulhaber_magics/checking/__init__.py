"""Verdicts: domains, the counterexample search and repairs."""
