"""Availability, item by item."""
