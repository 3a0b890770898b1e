"""A spanner for graphs in which everything is near a hub: its two trees, and repairs.

With r(v) for the roundtrip distance from v to the hub, the trees join x and y within r(x) + r(y).
A pair is *open* if that stretches it too much. Open pairs are close, so small searches list them,
and each that the spanner still stretches too much gets a shortest path, or two.
"""
