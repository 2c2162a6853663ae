"""Writes the Parquet samples of the tests. Needs pandas and pyarrow; takes the folder to write to."""
import json
import os
import struct
import sys

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(sys.argv[1])

frame = pd.DataFrame(
    {
        "took": pd.to_timedelta([1, 2], unit="s").as_unit("ns"),
        "at": pd.to_datetime(["2026-01-02 03:04:05", "2026-06-01 00:00:00"]).tz_localize("Europe/Berlin").as_unit("ns"),
        "note": ["first", "second"],
    },
    index=pd.RangeIndex(10, 14, 2, name="id"),
)
frame.to_parquet("pandas.parquet", compression=None, write_page_checksum=True)

geometry = {
    "encoding": "WKB",
    "geometry_types": ["Point"],
    "bbox": [1, 2, 1, 2],
    "epoch": 2021.5,
    "crs": {"type": "ProjectedCRS", "name": "ETRS89 / UTM zone 32N", "id": {"authority": "EPSG", "code": 25832}},
}
geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": geometry}}
point = struct.pack("<BIdd", 1, 1, 1.0, 2.0)
pq.write_table(pa.table({"geometry": [point]}).replace_schema_metadata({"geo": json.dumps(geo)}), "geo.parquet")
