"""The games, where each is installed, and where it keeps its things."""
