"""Every built-in function, one entry each."""
