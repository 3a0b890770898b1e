"""The methods that build a roundtrip spanner.

A roundtrip spanner is a subset of the edges that keeps every roundtrip distance d(u,v) + d(v,u)
within a factor, the stretch. Each public module here is one method, and defines ``spanner(graph,
options)``. ``roundtrip_algos.spanner`` finds a method by its module's name, so shared code lives in
modules that start with an underscore.
"""
