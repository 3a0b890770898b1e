"""A candidate command, as any language could write it: DIMACS on stdin, JSON on stdout.

roundtrip audit --candidate-cmd "python3 examples/girth_command.py" --kind girth --stretch 1

It prints the girth as a bare number, or null if there is no cycle. A list of the cycle's edge ids
would be checked more strictly.
"""

import heapq
import json
import math
import sys
from collections import defaultdict

neighbours = defaultdict(list)
for line in sys.stdin:
    if line.startswith("a "):
        _, source, target, weight = line.split()
        neighbours[source].append((target, float(weight)))

girth = math.inf
for start in list(neighbours):
    queue, settled = [(weight, v) for v, weight in neighbours[start]], set()
    heapq.heapify(queue)
    while queue and queue[0][0] < girth:
        distance, u = heapq.heappop(queue)
        if u == start:
            girth = distance
        elif u not in settled:
            settled.add(u)
            for v, weight in neighbours[u]:
                heapq.heappush(queue, (distance + weight, v))

print(json.dumps(girth if girth < math.inf else None))
