"""Gosper's and Zeilberger's algorithms, widened to recurrent, harmonic and triangular factors.

Nothing here is trusted: it only suggests certificates to the kernel.
"""
