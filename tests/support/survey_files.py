"""One made-up survey, written in each format as its specification has it.

In UTM zone 33 N, a grid of 60 by 200 cells of 10 m lies 15 m deep. The route runs north along a line between two
columns. One shoal of 11 m has its near side 30 m east of the route; a shoaler one lies 120 m to the west.
"""

import h5py
import numpy as np
import rasterio
from pyproj import CRS, Transformer

EPSG, WEST, SOUTH, CELL = 32633, 499_700.0, 5_990_000.0, 10.0
ROUTE_EAST = 500_000.0
SHOAL = (ROUTE_EAST + 35, SOUTH + 405)
TO_DEGREES = Transformer.from_crs(EPSG, 4326, always_xy=True)


def depths(floor_m=15.0):
    """Rows from the south."""
    depth_m = np.full((200, 60), floor_m, dtype="f4")
    depth_m[40, 33], depth_m[150, 17] = 11, 7
    return depth_m


def write_route(path, track=((ROUTE_EAST, SOUTH + 300), (ROUTE_EAST, SOUTH + 1700))):
    points = "".join(f'<rtept lat="{lat:.9f}" lon="{lon:.9f}"/>' for lon, lat in TO_DEGREES.itransform(track))
    path.write_text(f'<gpx version="1.1"><rte><name>In</name>{points}</rte></gpx>')
    return path


def write_s102(
    path, depth_m=None, edition="3.0.0", parts=1, bounds="edges", dates=None, uncertainty_m=0.4, quality=None, **attrs
):
    """`dates` is a grid of survey numbers, and the date of each number. `quality` has more columns for that table."""
    depth_m = depths() if depth_m is None else depth_m
    with h5py.File(path, "w") as file:
        system = {"horizontalDatumValue" if edition == "2.1" else "horizontalCRS": EPSG}
        name = np.bytes_(f"INT.IHO.S-102.{edition}")
        file.attrs.update({"productSpecification": name, "verticalDatum": 23, "issueDate": "20250301"} | system | attrs)
        for number, rows in enumerate(np.split(np.arange(len(depth_m)), parts), 1):
            fields = [("depth", "f4")] + [("uncertainty", "f4")] * (uncertainty_m is not None)
            values = np.zeros(depth_m[rows].shape, dtype=fields)
            values["depth"] = np.nan_to_num(depth_m[rows], nan=1e6)
            if uncertainty_m is not None:
                values["uncertainty"] = uncertainty_m
            west, east = {"edges": (0, 600), "centres": (5, 595), "corner": (5, 605)}[bounds]
            placed = {
                "gridOriginLongitude": WEST + CELL / 2,
                "gridOriginLatitude": SOUTH + (rows[0] + 0.5) * CELL,
                "gridSpacingLongitudinal": CELL,
                "gridSpacingLatitudinal": CELL,
                "westBoundLongitude": np.float32(WEST + west),
                "eastBoundLongitude": np.float32(WEST + east),
            }
            instance = file.create_group(f"BathymetryCoverage/BathymetryCoverage.{number:02d}")
            instance.attrs.update(placed)
            instance["Group.001/values" if edition == "2.1" else "Group_001/values"] = values
            if dates:
                group, more = "QualityOfSurvey" if edition == "2.2" else "QualityOfBathymetryCoverage", quality or {}
                cells = file.create_group(f"{group}/{group}.{number:02d}")
                cells.attrs.update(placed)
                cells["Group_001/values"] = dates[0][rows].astype("u4")
                table = [("id", "u4"), ("surveyDateRange.dateEnd", "S10"), *((key, "u1") for key in more)]
                if number == 1:
                    surveys = list(zip(dates[1], dates[1].values(), *more.values(), strict=True))
                    file[f"{group}/featureAttributeTable"] = np.array(surveys, dtype=table)
    return path


def write_bag(path, old=False, kind="productUncert"):
    if old:
        system = """<smXML:MD_CRS><projection><smXML:RS_Identifier><code>UTM</code></smXML:RS_Identifier></projection>
            <datum><smXML:RS_Identifier><code>WGS84</code></smXML:RS_Identifier></datum><projectionParameters>
            <smXML:MD_ProjectionParameters><zone>33</zone><falseNorthing>0</falseNorthing>
            </smXML:MD_ProjectionParameters></projectionParameters></smXML:MD_CRS></referenceSystemInfo>
            <referenceSystemInfo><smXML:MD_CRS><datum><code>Lowest Astronomical Tide</code></datum></smXML:MD_CRS>"""
    else:
        system = f"""<code>{CRS.from_epsg(EPSG).to_wkt("WKT1_GDAL")}</code></referenceSystemInfo>
            <referenceSystemInfo><code>VERT_CS["LAT", VERT_DATUM["LAT", 2000]]</code>"""
    step = "<smXML:Measure><smXML:value>10</smXML:value></smXML:Measure>" if old else "<Measure>10</Measure>"
    axes = "".join(
        f"<MD_Dimension><dimensionName>{name}</dimensionName><resolution>{step}</resolution></MD_Dimension>"
        for name in ("row", "column")
    )
    out = CELL if old else 0
    corners = f"{WEST + 5},{SOUTH + 5} {WEST + 595 + out},{SOUTH + 1995 + out}"
    metadata = f"""<?xml version="1.0"?><smXML:MD_Metadata xmlns:smXML="http://metadata.dgiwg.org/smXML">{axes}
        <cornerPoints><Point><coordinates>{corners}</coordinates></Point></cornerPoints>
        <referenceSystemInfo>{system}</referenceSystemInfo><endPosition>2024-05-06T10:00:00</endPosition>
        <verticalUncertaintyType>{kind}</verticalUncertaintyType></smXML:MD_Metadata>\0"""
    with h5py.File(path, "w") as file:
        file["BAG_root/metadata"] = np.frombuffer(metadata.encode(), dtype="S1")
        file["BAG_root/elevation"] = -depths()
        file["BAG_root/uncertainty"] = np.full((200, 60), 0.25, dtype="f4")
    return path


def write_geotiff(path, values=None, name="elevation", unit="m", scale=1.0, point=False, **profile):
    """Rows from the north."""
    values = -depths()[::-1] if values is None else values
    transform = rasterio.Affine(CELL, 0, WEST, 0, -CELL, SOUTH + 2000)
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype}
    with rasterio.open(path, "w", "GTiff", **{"crs": f"EPSG:{EPSG}", "transform": transform} | shape | profile) as file:
        file.update_tags(AREA_OR_POINT="Point" if point else "Area")
        file.write(values, 1)
        file.descriptions, file.units, file.scales = [name], [unit], [scale]
    return path


def soundings(depth_m=None):
    depth_m = depths() if depth_m is None else depth_m
    row, column = np.nonzero(~np.isnan(depth_m))
    return np.array([WEST + (column + 0.5) * CELL, SOUTH + (row + 0.5) * CELL, depth_m[row, column]]).T


def write_xyz(path, rows=None, line="{0:.2f} {1:.2f} {2:.2f}\n", head="", change=str, encoding="utf-8"):
    rows = soundings() if rows is None else rows
    path.write_bytes((head + change("".join(line.format(*row) for row in rows.tolist()))).encode(encoding))
    return path
