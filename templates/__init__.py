"""Jinja templates and CSS for the briefing."""
