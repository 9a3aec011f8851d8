"""The Excel add-in and its LibreOffice twin."""
