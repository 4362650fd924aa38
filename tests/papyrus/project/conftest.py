from tests.papyrus.project.mods import mod  # noqa: F401
