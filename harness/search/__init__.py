"""The search: coverage-guided fuzzing of a graph algorithm on small random graphs.

Hand-made test graphs show only the bugs that someone has thought of, so an audit also tries
thousands of generated ones. ``traits`` builds each graph from independent random choices, such as a
shape from ``shapes`` and a law of weights from ``weights``. ``sharpening`` and ``near_ties`` adjust
a graph so that a small mistake gives a wrong answer. ``steering`` runs the loop: it watches what
the algorithm does, and applies ``edits`` to the graphs that took a rare branch or nearly broke a
bound.
"""
