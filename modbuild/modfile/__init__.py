"""Mods for Supergiant games, installed from modfile.txt."""
