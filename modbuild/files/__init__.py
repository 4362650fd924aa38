"""Decoding text, case-blind paths and safe writes."""
