"""The methods that find a shortest directed cycle, whose length is the girth, or approximate it.

Each public module here is one method, and defines ``girth(graph, options)``.
``roundtrip_algos.girth`` finds a method by its module's name, so shared code lives in modules that
start with an underscore.
"""
