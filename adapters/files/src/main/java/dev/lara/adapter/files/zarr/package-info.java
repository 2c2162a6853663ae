/** Zarr, versions 2 and 3. Internal to the adapter. */
@NullMarked
package dev.lara.adapter.files.zarr;

import org.jspecify.annotations.NullMarked;
