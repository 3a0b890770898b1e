"""The one home of shortest-path code: heap, Dijkstra and its pruned forms, components."""
