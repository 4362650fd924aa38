"""Turns the steps of any kind of project into doit tasks, and runs those that are out of date."""
