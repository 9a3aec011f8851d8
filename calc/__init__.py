"""Numbers in, frozen results out. Nothing here reads a file or words a finding."""
