"""Parses arguments, calls the engine, prints. Nothing else in the package prints or exits."""
