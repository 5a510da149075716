"""`--plot`: exact values become floating point here, to be drawn and for nothing else."""
