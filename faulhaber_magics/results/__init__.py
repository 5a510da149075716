"""The objects that commands return."""
