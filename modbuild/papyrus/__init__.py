"""Papyrus projects (.ppj) and the compiler."""
