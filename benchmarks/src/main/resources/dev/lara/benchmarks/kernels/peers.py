"""Times triangle counting, k-means and logistic regression in the libraries made for them.

Takes the name of the work, a file of data and the work's own numbers. Prints one line for each way
to do it: its name, its best time in seconds, and its answer.
"""

import ctypes
import sys

import numpy
import scipy.sparse
from common import best_of, build_matrix, call, new_matrix


def report(name, runs, work):
    seconds, answer = best_of(runs, work)
    print(name, seconds, float(answer))


def graphblas_triangles(rows, columns, size):
    """Gives a function that sums the square of the lower triangle, masked by that triangle."""
    lower = build_matrix(size, rows, columns, numpy.ones(len(rows), numpy.int64), "INT64")

    def count(descriptor):
        square = new_matrix(size, "INT64")
        call("GrB_mxm", square, lower, None, "GxB_PLUS_PAIR_INT64", lower, lower, descriptor)
        total = ctypes.c_int64()
        monoid = "GrB_PLUS_MONOID_INT64"
        call("GrB_Matrix_reduce_INT64", ctypes.byref(total), None, monoid, square, None)
        call("GrB_Matrix_free", ctypes.byref(square))
        return total.value

    return count


def triangles(path):
    rows, columns = numpy.loadtxt(path, numpy.int64, delimiter=",").T.copy()
    size = int(rows.max()) + 1
    count = graphblas_triangles(rows, columns, size)
    report("GraphBLAS,_by_rows", 3, lambda: count("GrB_DESC_S"))
    report("GraphBLAS,_by_dot_products", 3, lambda: count("GrB_DESC_ST1"))

    # SciPy has no masked product, and the whole square would not fit in memory.
    lower = scipy.sparse.csr_matrix((numpy.ones(len(rows)), (rows, columns)), shape=(size, size))
    bands = [lower[first : first + 4096] for first in range(0, size, 4096)]
    report("SciPy", 1, lambda: sum((band @ lower).multiply(band).sum() for band in bands))


def k_means(path, k, steps):
    points = numpy.loadtxt(path)[:, 1:].copy()

    def by_broadcast(centres):
        return ((points[:, None, :] - centres) ** 2).sum(axis=2)

    def by_product(centres):
        return (centres * centres).sum(axis=1) - points @ (2 * centres.T)

    def fit(distances):
        centres = points[:k]
        for _ in range(steps):
            nearest = distances(centres).argmin(axis=1)
            sums = [numpy.bincount(nearest, column, k) for column in points.T]
            centres = (sums / numpy.bincount(nearest, minlength=k)).T
        return (centres * centres).sum()

    report("NumPy,_distances_by_broadcasting", 3, lambda: fit(by_broadcast))
    report("NumPy,_distances_by_a_matrix_product", 5, lambda: fit(by_product))


def logistic(path, steps):
    table = numpy.loadtxt(path)
    labels, points = table[:, 0].copy(), table[:, 1:].copy()

    def fit():
        weights = numpy.full(points.shape[1], 0.01)
        for _ in range(steps):
            errors = 1 / (1 + numpy.exp(-(points @ weights))) - labels
            weights -= 0.5 * (points.T @ errors) / len(labels)
        return weights @ weights

    report("NumPy", 5, fit)


WORK = {"triangles": triangles, "k-means": k_means, "logistic": logistic}
WORK[sys.argv[1]](sys.argv[2], *map(int, sys.argv[3:]))
