"""Times the square of a graph in SciPy and in SuiteSparse:GraphBLAS.

Takes a CSV file of (row, column, value) and a number of runs. Prints one line for each library:
its name, its best time in seconds, and the number of entries in the square.
"""

import ctypes
import sys

import numpy
import scipy.sparse
from common import best_of, build_matrix, call, index, new_matrix


def scipy_square(rows, columns, values, size):
    matrix = scipy.sparse.csr_matrix((values, (rows, columns)), shape=(size, size))
    return lambda: (matrix @ matrix).nnz


def graphblas_square(rows, columns, values, size):
    matrix = build_matrix(size, rows, columns, values)

    def square():
        result = new_matrix(size)
        call("GrB_mxm", result, None, None, "GrB_PLUS_TIMES_SEMIRING_FP64", matrix, matrix, None)
        entries = index()
        call("GrB_Matrix_nvals", ctypes.byref(entries), result)
        call("GrB_Matrix_free", ctypes.byref(result))
        return entries.value

    return square


def main(path, runs):
    table = numpy.loadtxt(path, delimiter=",")
    rows, columns = (table[:, key].astype(numpy.int64) for key in (0, 1))
    values = numpy.ascontiguousarray(table[:, 2])
    size = int(max(rows.max(), columns.max())) + 1
    for name, prepare in (("SciPy", scipy_square), ("GraphBLAS", graphblas_square)):
        print(name, *best_of(runs, prepare(rows, columns, values, size)))


main(sys.argv[1], int(sys.argv[2]))
