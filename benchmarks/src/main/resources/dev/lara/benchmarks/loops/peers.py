"""Times four graph algorithms in SciPy and in SuiteSparse:GraphBLAS, on matrices already built.

Takes a CSV file of (source, target, weight) and the number of vertices. Prints one line for each
algorithm and library: their names, the best time in seconds, and two numbers that check the result.
"""

import ctypes
import sys

import numpy
import scipy.sparse
from common import best_of, build_matrix, call, index, pointer
from scipy.sparse import csgraph

RUNS = 7
STEPS = 20
DAMPING = 0.85


def as_graphblas(matrix, pattern=False):
    entries = matrix.tocoo()
    values = numpy.ones(entries.nnz) if pattern else entries.data
    return build_matrix(matrix.shape[0], entries.row, entries.col, values)


def vector(size, kind="GrB_FP64", values=None):
    result = ctypes.c_void_p()
    call("GrB_Vector_new", ctypes.byref(result), kind, index(size))
    if values is not None:
        keys = numpy.arange(len(values), dtype=numpy.uint64)
        arrays = (pointer(keys), pointer(values))
        call("GrB_Vector_build_FP64", result, *arrays, index(len(values)), "GrB_PLUS_FP64")
    return result


def count(entries):
    number = index()
    call("GrB_Vector_nvals", ctypes.byref(number), entries)
    return number.value


def total(entries):
    number = ctypes.c_double()
    call("GrB_Vector_reduce_FP64", ctypes.byref(number), None, "GrB_PLUS_MONOID_FP64", entries, None)
    return number.value


def fill(entries, mask, value, size, descriptor=None):
    arguments = (ctypes.c_double(value), "GrB_ALL", index(size), descriptor)
    call("GrB_Vector_assign_FP64", entries, mask, None, *arguments)


def scipy_algorithms(graph, links, dangling):
    size = graph.shape[0]
    incoming = links.T.tocsr()

    def search():
        # It gives a tree, whose depths are worked out after the clock has stopped.
        order, parents = csgraph.breadth_first_order(graph, 0)

        def check():
            depths = numpy.zeros(size)
            for vertex in order[1:]:
                depths[vertex] = depths[parents[vertex]] + 1
            return len(order), depths.sum()

        return check

    def paths():
        distances = csgraph.dijkstra(graph, indices=0)
        return lambda: (numpy.isfinite(distances).sum(), distances[numpy.isfinite(distances)].sum())

    def components():
        labels = csgraph.connected_components(graph, connection="weak")[1]
        return lambda: (size, numpy.unique(labels, return_index=True)[1][labels].sum())

    def pagerank():
        rank = numpy.full(size, 1 / size)
        for _ in range(STEPS):
            spread = (1 - DAMPING + DAMPING * rank[dangling].sum()) / size
            rank = DAMPING * (incoming @ rank) + spread
        return lambda: (size, (rank * rank).sum())

    return search, paths, components, pagerank


def graphblas_algorithms(graph, links, dangling):
    size = graph.shape[0]
    outgoing, incoming = as_graphblas(graph), as_graphblas(graph.T)
    neighbours = as_graphblas(graph + graph.T, pattern=True)
    incoming_links = as_graphblas(links.T * DAMPING)
    sinks = vector(size, values=dangling.astype(float))

    def search():
        depths, frontier = vector(size), vector(size, "GrB_BOOL")
        call("GrB_Vector_setElement_BOOL", frontier, True, index(0))
        depth = 0
        while count(frontier):
            fill(depths, frontier, depth, size, "GrB_DESC_S")
            step = (frontier, depths, None, "GxB_ANY_PAIR_BOOL")
            if count(frontier) > size / 100:
                call("GrB_mxv", *step, incoming, frontier, "GrB_DESC_RSC")
            else:
                call("GrB_vxm", *step, frontier, outgoing, "GrB_DESC_RSC")
            depth += 1
        return lambda: (count(depths), total(depths))

    def improve(best, frontier, multiply):
        """Folds products into the best values, for as long as the frontier improves any."""
        offers, stale = vector(size), vector(size, "GrB_BOOL")
        while count(frontier):
            multiply(offers, frontier)
            call("GrB_Vector_eWiseMult_BinaryOp", stale, None, None, "GrB_GE_FP64", offers, best, None)
            call("GrB_Vector_apply", frontier, stale, None, "GrB_IDENTITY_FP64", offers, "GrB_DESC_RC")
            call("GrB_Vector_eWiseAdd_BinaryOp", best, None, None, "GrB_MIN_FP64", best, frontier, None)
        return lambda: (count(best), total(best))

    def product(semiring, by_source, by_target):
        def multiply(result, frontier):
            if count(frontier) > size / 10:
                call("GrB_mxv", result, None, None, semiring[1], by_target, frontier, None)
            else:
                call("GrB_vxm", result, None, None, semiring[0], frontier, by_source, None)

        return multiply

    def paths():
        start = numpy.zeros(1)
        multiply = product(["GrB_MIN_PLUS_SEMIRING_FP64"] * 2, outgoing, incoming)
        return improve(vector(size, values=start), vector(size, values=start), multiply)

    def components():
        labels = numpy.arange(size, dtype=float)
        semirings = ("GrB_MIN_FIRST_SEMIRING_FP64", "GrB_MIN_SECOND_SEMIRING_FP64")
        multiply = product(semirings, neighbours, neighbours)
        return improve(vector(size, values=labels), vector(size, values=labels), multiply)

    def pagerank():
        rank, following, work = vector(size), vector(size), vector(size)
        fill(rank, None, 1 / size, size)
        for _ in range(STEPS):
            call("GrB_Vector_eWiseMult_BinaryOp", work, None, None, "GrB_TIMES_FP64", rank, sinks, None)
            fill(following, None, (1 - DAMPING + DAMPING * total(work)) / size, size)
            semiring = "GrB_PLUS_TIMES_SEMIRING_FP64"
            call("GrB_mxv", following, None, "GrB_PLUS_FP64", semiring, incoming_links, rank, None)
            rank, following = following, rank

        def check():
            call("GrB_Vector_eWiseMult_BinaryOp", work, None, None, "GrB_TIMES_FP64", rank, rank, None)
            return size, total(work)

        return check

    return search, paths, components, pagerank


def main(path, size):
    table = numpy.loadtxt(path, delimiter=",")
    ends = tuple(table[:, key].astype(numpy.int32) for key in (0, 1))
    graph = scipy.sparse.csr_matrix((table[:, 2], ends), shape=(size, size))
    degrees = numpy.diff(graph.indptr)
    links = scipy.sparse.csr_matrix((1 / degrees[ends[0]], ends), shape=(size, size))
    for name, prepare in (("SciPy", scipy_algorithms), ("GraphBLAS", graphblas_algorithms)):
        for algorithm in prepare(graph, links, degrees == 0):
            seconds, check = best_of(RUNS, algorithm)
            print(algorithm.__name__, name, seconds, *map(float, check()))


main(sys.argv[1], int(sys.argv[2]))
