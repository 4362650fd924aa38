"""The Papyrus compiler: text to tokens, to a syntax tree, to a typed tree, to instructions. It touches no file."""
