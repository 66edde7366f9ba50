"""The table on the user's map: a line for each link, in the input's own coordinates."""

import json
import math
import re
from collections.abc import Iterable
from typing import Any

from matroid_games._base.errors import InputError
from matroid_games._base.text import counted
from matroid_games._model.topology import Topology
from matroid_games._outputs.report import Report
from matroid_games._outputs.table import records

_BOUGHT = ("amount", "price", "spend", "saves")


def map_notes(topology: Topology | None) -> list[str]:
    """Raises if there is nothing to put on a map."""
    if topology is None:
        raise InputError("GeoJSON needs a game on a network, and a solution that was loaded does not hold its network")
    shapes = list(map(topology.shape_of, range(len(topology.ends))))
    if not any(shapes):
        raise InputError(
            "the network has no coordinates for GeoJSON; give them with --nodes, as the columns node, lon and lat"
        )
    notes = []
    if missing := shapes.count(None):
        notes.append(f"the GeoJSON has no geometry for {counted(missing, 'link')} with an end without coordinates")
    if topology.crs is None and not (topology.coordinates and topology.coordinates.is_geographic):
        notes.append(
            "the input states no reference system, so the GeoJSON has none: set that of its layer to your map's"
        )
    return notes


def geojson_text(report: Report, purchases: Iterable[tuple[int, dict[str, Any]]] | None = None) -> str:
    """`purchases` are a plan's rows, each with its element."""
    topology = report.topology
    map_notes(topology)
    assert topology is not None
    bought, features = dict(purchases or ()), []
    for element, row in enumerate(records(report, taken=() if purchases is None else ("bought", *_BOUGHT))):
        if purchases is not None:
            own = bought.get(element, {})
            row |= {"bought": element in bought} | {name: own.get(name) for name in _BOUGHT}
        row = {name: None if isinstance(own, float) and not math.isfinite(own) else own for name, own in row.items()}
        row |= {end: row[end] if row[end] is None else str(row[end]) for end in ("source", "target")}
        features.append(json.dumps({"type": "Feature", "properties": row, "geometry": _geometry(topology, element)}))
    crs = "" if topology.crs is None else f'"crs": {json.dumps(_named_crs(topology.crs))}, '
    return '{"type": "FeatureCollection", ' + crs + '"features": [\n' + ",\n".join(features) + "\n]}\n"


def _geometry(topology: Topology, link: int) -> dict[str, Any] | None:
    if link >= len(topology.ends):  # It is a node.
        place = (topology.coordinates.of_node if topology.coordinates else {}).get(
            topology.names[link - len(topology.ends)]
        )
        return place and {"type": "Point", "coordinates": place}
    if (shape := topology.shape_of(link)) is None:
        return None
    if len(shape) == 1:
        return {"type": "LineString", "coordinates": shape[0]}
    return {"type": "MultiLineString", "coordinates": shape}


def _named_crs(name: str) -> dict[str, Any]:
    """RFC 7946 dropped this member, but GDAL, and so QGIS, still reads it."""
    if code := re.fullmatch(r"(?i)(?:\+init=)?epsg:(\d+)", name):
        name = f"urn:ogc:def:crs:EPSG::{code[1]}"
    return {"type": "name", "properties": {"name": name}}
