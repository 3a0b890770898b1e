"""Convert graphs and answers to and from the representations that users' own code works with.

A user's algorithm, called a *candidate*, might take a NetworkX graph, an adjacency matrix or text
on its standard input, and might number its vertices from 1. Those conventions are its *form*, which
``harness.records.Form`` records. The harness adapts to the form, so the user writes no wrapper.

Calls of functions and commands, failure reports and exported suites all use these conversions.
"""
