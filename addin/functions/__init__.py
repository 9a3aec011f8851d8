"""Cell functions, each declared once."""
