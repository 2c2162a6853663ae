/** HDF5 and NetCDF-4, whose structure jHDF reads. Internal to the adapter. */
@NullMarked
package dev.lara.adapter.files.hdf5;

import org.jspecify.annotations.NullMarked;
