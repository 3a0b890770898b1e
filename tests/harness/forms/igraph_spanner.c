/* python-igraph does not expose igraph_spanner, so this calls it on "n m" and "u v w". */
#include <igraph.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    long n, m, u, v;
    igraph_t graph;
    igraph_vector_t weights;
    igraph_vector_int_t ends, kept;
    if (scanf("%ld %ld", &n, &m) != 2) return 1;
    igraph_vector_init(&weights, m);
    igraph_vector_int_init(&ends, 2 * m);
    igraph_vector_int_init(&kept, 0);
    for (long e = 0; e < m; e++) {
        if (scanf("%ld %ld %lf", &u, &v, &VECTOR(weights)[e]) != 3) return 1;
        VECTOR(ends)[2 * e] = u, VECTOR(ends)[2 * e + 1] = v;
    }
    igraph_create(&graph, &ends, n, IGRAPH_UNDIRECTED);
    igraph_rng_seed(igraph_rng_default(), atol(getenv("ROUNDTRIP_SEED")));
    igraph_spanner(&graph, &kept, 2 * atoi(getenv("ROUNDTRIP_K")) - 1, &weights);
    printf("%ld\n", (long)igraph_vector_int_size(&kept));
    igraph_vector_int_print(&kept);
}
