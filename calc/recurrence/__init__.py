"""Failures of repairable items."""
