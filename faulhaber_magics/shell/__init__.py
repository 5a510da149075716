"""IPython, Jupyter, Sage and the command line."""
