"""The classes that a plugin derives from, one module for each hook."""
