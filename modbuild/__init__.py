"""An incremental build system for game mods."""
