"""Mutants that allow a little slack: one comparison of lengths, or one radius, is a hair off."""
