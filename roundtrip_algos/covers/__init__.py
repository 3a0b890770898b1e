"""The methods that build a roundtrip cover.

A roundtrip cover at the radius R is a set of balls such that any two vertices u and v with
d(u,v) + d(v,u) ≤ R share one. A good cover has few members in all, and radii not far above R.
Covers also underlie several of the girth and spanner methods.

Each public module here is one method, and defines ``cover(graph, radius, options)``.
``roundtrip_algos.cover`` finds a method by its module's name, so shared code lives in modules that
start with an underscore.
"""
