"""BSA, BA2 and zip archives."""
