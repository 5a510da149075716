"""Guessing closed forms. Nothing here is trusted: a guess is an answer only once it is proved."""
