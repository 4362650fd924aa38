"""Papyrus projects (.ppj): from the XML to the scripts, packages and events of a build."""
