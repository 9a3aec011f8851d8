"""Stand-ins for Excel and Windows, and a live LibreOffice, for the add-in's tests."""
