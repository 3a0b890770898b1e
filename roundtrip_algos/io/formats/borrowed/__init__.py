"""Formats that another library parses."""
