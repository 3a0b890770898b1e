"""Answers made elsewhere, matched to a graph by labels."""
