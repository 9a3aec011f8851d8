"""The shop simulation's scenario tables."""
