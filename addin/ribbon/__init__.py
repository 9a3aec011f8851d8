"""What the ribbon's buttons do."""
