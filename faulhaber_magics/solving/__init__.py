"""From a question to its solution: which engine to ask, and where the answer holds."""
