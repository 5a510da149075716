"""Trees to LaTeX, Unicode and ASCII."""
