"""The built-in merge formats. `formats` declares them; each other module is one kind of file, loaded when it is met."""
