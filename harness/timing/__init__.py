"""Running time and memory as claims: against older code, and against an order of growth.

docs/time-and-memory.md explains each instrument. The runs here are measured and not judged, and
how large their graphs get depends on the machine.
"""
