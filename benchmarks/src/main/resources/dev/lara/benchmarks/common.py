"""What the scripts that time the peers share: a clock, and calls of SuiteSparse:GraphBLAS."""

import ctypes
import ctypes.util
import functools
import time

import numpy

index = ctypes.c_uint64


def best_of(runs, work):
    """The best time of some runs in seconds, and what the last one gave."""
    timings = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        timings.append(time.perf_counter() - start)
    return min(timings), result


@functools.cache
def graphblas():
    library = ctypes.CDLL(ctypes.util.find_library("graphblas") or "libgraphblas.so.7")
    non_blocking = 0  # It may then leave a row's entries unsorted, as the others do.
    library.GrB_init(non_blocking)
    return library


def call(function, *arguments):
    """Calls GraphBLAS. A text stands for its constant of that name."""
    library = graphblas()
    values = (
        ctypes.c_void_p.in_dll(library, it) if isinstance(it, str) else it for it in arguments
    )
    status = getattr(library, function)(*values)
    if status != 0:
        raise RuntimeError(f"{function} gave {status}")


def pointer(array):
    return array.ctypes.data_as(ctypes.c_void_p)


def new_matrix(size, kind="FP64"):
    matrix = ctypes.c_void_p()
    call("GrB_Matrix_new", ctypes.byref(matrix), f"GrB_{kind}", index(size), index(size))
    return matrix


def build_matrix(size, rows, columns, values, kind="FP64"):
    """A square matrix, held by rows. If all its values are equal, it stores only one."""
    matrix = new_matrix(size, kind)
    arrays = (rows.astype(numpy.uint64), columns.astype(numpy.uint64), values.copy())
    entries = index(len(values))
    call(f"GrB_Matrix_build_{kind}", matrix, *map(pointer, arrays), entries, f"GrB_PLUS_{kind}")
    call("GrB_Matrix_wait", matrix, 1)
    return matrix
