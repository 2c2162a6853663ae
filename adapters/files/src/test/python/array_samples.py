"""Writes arrays in every layout that the tests read, each with a .rows file of the rows that it must give.

Needs NumPy, SciPy, h5py, netCDF4 and zarr 2, as Debian has them; takes the folder to write to.
With zarr 3 installed it writes only the arrays of that version, which are kept among the tests' resources.
"""
import os
import sys

import numpy as np
import zarr

os.chdir(sys.argv[1])
random = np.random.default_rng(18)
TYPES = ["<f8", ">f8", "<f4", ">f4", "<f2", "|i1", "|u1", "<i2", ">u2", ">i4", "<u4", "<i8", ">u8", "|b1"]


def values(shape, dtype="<f8"):
    kind = np.dtype(dtype)
    if kind.kind in "iu":
        limits = np.iinfo(kind)
        return random.integers(limits.min, limits.max, shape, kind.newbyteorder("=")).astype(kind)
    return (random.integers(-400, 400, shape) / 4 if kind.kind == "f" else random.integers(0, 2, shape)).astype(kind)


def expect(table, array):
    """Masked cells have no row."""
    mask = np.ma.getmaskarray(array)
    with open(table.replace("/", "~") + ".rows", "w") as out:
        for index, value in np.ndenumerate(np.ma.getdata(array)):
            if not mask[index]:
                out.write("|".join([str(i + 1) for i in index] + [str(value.item()).lower().replace("nan", "NaN")]) + "\n")


def numpy_files():
    for number, dtype in enumerate(TYPES):
        array = values((3, 4, 2), dtype)
        np.save(f"type{number}", np.asfortranarray(array) if number % 2 else array)
        expect(f"type{number}", array)
    for name, shape in {"scalar": (), "none": (0, 3), "long": (70_000,), "wide": (2, 70_000), "tall": (300, 250)}.items():
        array = values(shape, "<i2")
        np.save(name, np.asfortranarray(array) if name == "tall" else array)
        expect(name, np.asarray(array))
    arrays = {"a": values((3, 2)), "b": values((5,), "<i4")}
    np.savez_compressed("several", **arrays)
    for name, array in arrays.items():
        expect("several." + name, array)
    np.save("pickled", np.array([{"a": 1}]), allow_pickle=True)


def scipy_files():
    import scipy.sparse as sparse

    dense = values((6, 4)) * (random.random((6, 4)) < 0.4)
    dense[2] = 0
    for layout in ["csr", "csc", "coo"]:
        sparse.save_npz(layout, sparse.coo_matrix(dense).asformat(layout), compressed=layout != "csc")
        expect(layout, np.ma.masked_equal(dense, 0))
    blocks = np.kron([[1, 0], [0, 0], [2, 3]], np.arange(1, 7).reshape(2, 3))
    sparse.save_npz("bsr", sparse.bsr_matrix(blocks, blocksize=(2, 3)))
    expect("bsr", np.ma.masked_equal(blocks, 0))
    band = sparse.diags([1.5, -2, 3], [-1, 0, 2], (4, 5))
    sparse.save_npz("dia", band)
    expect("dia", np.ma.masked_equal(band.toarray(), 0))
    sparse.save_npz("repeated", sparse.coo_matrix(([1, 2], ([0, 0], [1, 1]))))


def hdf5_files():
    import h5py

    layouts = {
        "plain": {},
        "chunked": {"chunks": (3, 4)},
        "single": {"chunks": (7, 9), "compression": "gzip"},
        "group/gzip": {"chunks": (3, 4), "compression": "gzip", "shuffle": True, "fletcher32": True},
        "lzf": {"chunks": (4, 9), "compression": "lzf"},
        "appended": {"chunks": (2, 4), "maxshape": (None, 9)},
        "unbounded": {"chunks": (2, 4), "maxshape": (None, None), "compression": "gzip"},
    }
    for name, options in {"old": {"userblock_size": 512}, "new": {"libver": "latest"}}.items():
        with h5py.File(name + ".h5", "w", **options) as file:
            for path, layout in layouts.items():
                file.create_dataset(path, data=values((7, 9)), **layout)
            for number, dtype in enumerate(TYPES):
                file.create_dataset(f"type{number}", data=values((5,), dtype), chunks=(3,), fletcher32=True)
            file.create_dataset("noise", data=values((40,), "<i8"), chunks=(16,), compression="lzf")
            file.create_dataset("gaps", (7, 9), ">i2", chunks=(3, 4), fillvalue=-7)[3:5, 5] = 1
            file.create_dataset("unwritten", (2, 2), "<f4", fillvalue=1.5)
            for path, largest in {"many": None, "many_appended": (None, 2), "many_unbounded": (None, None)}.items():
                file.create_dataset(path, data=values((1500, 2)), chunks=(1, 1), maxshape=largest)
            file["scalar"] = 2.5
            file.create_dataset("widened", data=values((4, 4, 3)), chunks=(2, 2, 2), maxshape=(5, None, 9))
            file.create_dataset("roomy", data=values((4, 4)), chunks=(3, 2), maxshape=(9, 11), compression="gzip")
            file.create_dataset("sparse", (8, 2), chunks=(2, 2), maxshape=(None, 2))[6] = 1
            file.create_dataset("unused", (3, 2), chunks=(2, 2), maxshape=(None, 2), fillvalue=4)
            file.create_dataset("paged", (3300,), chunks=(1,), compression="gzip")[[5, 2047, 3299]] = [1, 2, 3]
            # So wide a shape puts these few chunks on the pages of an extensible array.
            far = file.create_dataset("far", (6, 3), chunks=(1, 1), maxshape=(None, 66_000), shuffle=True)
            far[1:4], far[5] = values((3, 3)), 7
            early = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
            early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            file.create_dataset("implicit", data=values((5, 3)), chunks=(2, 2), maxshape=(5, 7), dcpl=early)
            file.visititems(lambda path, node: expect(f"{name}.{path}", np.asarray(node[()])) if hasattr(node, "shape") else None)
            file["words"] = ["a", "b"]
            file["elsewhere"] = h5py.ExternalLink("old.h5", "plain")
            file["group/circle"] = file["group"]
            file.create_dataset("vast", (10**6, 10**6), chunks=(10, 10), maxshape=(None, None))[5, 5] = 1


def netcdf_files():
    import netCDF4

    with netCDF4.Dataset("weather.nc", "w") as file:
        file.createDimension("time", None)
        file.createDimension("lat", 3)
        file.createVariable("lat", "f4", ("lat",))[:] = [10, 20, 30]
        packed = file.createVariable("temp", "i2", ("time", "lat"), zlib=True, fill_value=-999)
        packed.scale_factor, packed.add_offset = 0.25, 100.0
        packed[:] = np.ma.masked_equal([[101.5, 0, 99], [100, 100.25, 0]], 0)
        file.createVariable("rain", "f4", ("time", "lat"))[0, 1] = 2.5
        counts = file.createVariable("counts", "i2", ("lat",), fill_value=-1)
        counts[:] = [5, -2, -1]
        counts.setncattr("_Unsigned", "true")
    with netCDF4.Dataset("weather.nc") as file:
        for name, variable in file.variables.items():
            expect("weather." + name, variable[:])
    netCDF4.Dataset("classic.nc", "w", format="NETCDF3_CLASSIC").close()


def zarr2_files():
    import numcodecs

    codecs = [None, numcodecs.Zlib(), numcodecs.GZip(), numcodecs.Zstd(), numcodecs.LZ4()]
    codecs += [numcodecs.Blosc(name, 5, shuffle) for name in ["lz4", "lz4hc", "zstd", "zlib", "blosclz"] for shuffle in range(3)]
    group = zarr.open_group("codecs.zarr", "w")
    for number, codec in enumerate(codecs):
        array = np.tile(values((45, 7), TYPES[number % len(TYPES)]), 9)
        chunks = (32, 40) if number % 2 else (31, 41)
        group.array(f"in/c{number}", array, chunks=chunks, compressor=codec, order="CF"[number % 4 // 2])
        expect(f"codecs.in/c{number}", array)
    array = np.tile(values((9_001,), "<i2"), 9)
    for name in ["lz4", "blosclz"]:
        group.array(name, array, chunks=array.shape, compressor=numcodecs.Blosc(name, 9, 0 if name == "blosclz" else 1, 20_000))
        expect("codecs." + name, array)
    gaps = zarr.open("gaps.zarr", "w", shape=(5, 5, 2), chunks=(2, 2, 2), fill_value=np.nan, dimension_separator="/")
    gaps[2:4, 1] = 3
    expect("gaps", gaps[:])
    group.array("delta", np.arange(4), filters=[numcodecs.Delta("<i8")])


def zarr3_files():
    from zarr.codecs import BloscCodec, BytesCodec, Crc32cCodec, GzipCodec, TransposeCodec

    group = zarr.open_group("version3.zarr", mode="w")
    layouts = {
        "usual": {"chunks": (3, 2, 2), "dimension_names": ["x", "y", "z"]},
        "turned": {
            "chunks": (3, 3, 2),
            "filters": [TransposeCodec(order=(2, 0, 1))],
            "serializer": BytesCodec(endian="big"),
            "compressors": [GzipCodec(), Crc32cCodec()],
        },
        "sharded": {"chunks": (1, 2, 2), "shards": (3, 4, 2), "compressors": BloscCodec()},
    }
    for name, layout in layouts.items():
        array = group.create_array(name, shape=(4, 3, 2), dtype="i4", fill_value=9, **layout)
        array[1:] = values((3, 3, 2), "<i2")
        expect("version3." + name, array[:])


if zarr.__version__.startswith("2"):
    for write in [numpy_files, scipy_files, hdf5_files, netcdf_files, zarr2_files]:
        write()
else:
    zarr3_files()
