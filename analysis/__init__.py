"""Checked tables in, findings out. Each module answers one question."""
