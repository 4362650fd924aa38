"""A way to patch a game file."""


class MergeFormat:
    """Merges patches into a file, under a modfile command of its own."""

    command: str
    """The words that start the command in a modfile, such as `SJSON` or `Top Import`."""
