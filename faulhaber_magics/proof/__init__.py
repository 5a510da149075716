"""Finding proofs, and checking them."""
