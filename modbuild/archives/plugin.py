"""What this package adds through the hooks."""
