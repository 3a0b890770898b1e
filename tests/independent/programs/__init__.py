"""Right implementations of the three jobs. Each file stands alone, so that it can be mutated."""
