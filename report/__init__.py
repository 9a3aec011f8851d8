"""Findings in; text, JSON, workbooks, charts and briefings out. Nothing here computes."""
