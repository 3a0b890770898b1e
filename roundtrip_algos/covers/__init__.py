"""Cover methods. Each public module is one, and defines ``cover(graph, radius, options)``."""
