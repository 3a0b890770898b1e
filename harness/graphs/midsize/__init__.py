"""Families that are just large enough for the steps that methods skip on small graphs."""
