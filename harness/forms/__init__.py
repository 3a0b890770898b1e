"""The forms in which code takes a graph and gives its answer, so that it needs no wrapper.

Functions, commands, failure reports and exported suites all share the conversions here.
"""
