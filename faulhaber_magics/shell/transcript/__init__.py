"""Transcripts: plain-text records of a shell that can be replayed and exported."""
