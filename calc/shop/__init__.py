"""The maintenance shop simulation."""
