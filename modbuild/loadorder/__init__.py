"""Load orders, sorted from a BOSS masterlist and userlist."""
