"""One module for each file format with a syntax of its own, and the parts that they share."""
