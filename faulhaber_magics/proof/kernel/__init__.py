"""The trusted part of the prover. Nothing here imports the code that looks for proofs."""
