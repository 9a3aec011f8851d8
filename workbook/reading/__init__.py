"""From files as people save them to typed rows, with every problem named by its cell."""
