"""The blended forecast: a fleet's own past, with its open jobs, promised dates and services."""
