"""Compiled Papyrus scripts: the .pex format of every game, its writer, its reader and its listing."""
