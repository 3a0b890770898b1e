"""The search: draw graphs by their traits, sharpen them, and steer by what the algorithm does."""
