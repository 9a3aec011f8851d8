"""Table definitions, and the reading, checking and writing of workbooks."""
