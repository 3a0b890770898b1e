"""A spanner for graphs in which everything is near a hub: its two trees, and repairs.

With r(v) for the roundtrip distance from v to the hub, the trees join x and y within r(x) + r(y).
A pair is *open* if that stretches it too much. Open pairs are close, so small searches list them,
and each that the spanner still stretches too much gets a shortest path, or two.

For stretch t, a pair is open if t d(x⇄y) < r(x) + r(y), so the trees serve all others. An open pair
with r(y) ≤ r(x) has d(x⇄y) < 2r(x)/t, so x lists it; ties in r are broken by number. After the
pair's turn, the spanner holds a walk there and a walk back that sum to at most t d(x⇄y): those that
the test found, or shortest paths in their place. No edge is ever removed. Unless t is whole and all
sums are exact, t is first lowered by more than their error.
"""
