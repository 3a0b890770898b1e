"""The checks of a symmetric graph that stands for an undirected one."""
