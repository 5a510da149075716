"""Text and LaTeX to syntax trees, and trees back to text."""
