"""Distributions of durations."""
