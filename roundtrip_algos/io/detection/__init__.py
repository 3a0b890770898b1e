"""Detection of a file's format. ``identify`` decides, from the other modules' evidence."""
