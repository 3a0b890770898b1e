"""Released names that nothing here uses any more, as thin layers over what took their place.

``harness.moved`` serves them under their old paths.
"""
