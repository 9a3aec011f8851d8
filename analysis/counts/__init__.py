"""Where a fleet's daily counts stand, and what moves them."""
