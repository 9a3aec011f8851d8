"""The one forecast that every command, page and cell shows: its model, outlook and test."""
