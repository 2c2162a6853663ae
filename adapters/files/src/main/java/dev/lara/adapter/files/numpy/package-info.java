/** NumPy's npy and npz files, and SciPy's sparse matrices. Internal to the adapter. */
@NullMarked
package dev.lara.adapter.files.numpy;

import org.jspecify.annotations.NullMarked;
