"""One module a command: from the text of a magic to its result."""
