"""One small network, a triangle with a tail, in each format. Its weights are 4, 7, 3 and 2."""

import json
from typing import NamedTuple

LINKS = [("1", "2"), ("2", "3"), ("3", "1"), ("3", "4")]
WEIGHTS = [4, 7, 3, 2]
ROWS = [(*link, weight) for link, weight in zip(LINKS, WEIGHTS, strict=True)]
PLACE = {"1": (5.5, 50), "2": (6, 51), "3": (7, 50), "4": (8.25, 50)}


def each(pattern):
    return "".join(pattern.format(*row, index=index) + "\n" for index, row in enumerate(ROWS))


def places(pattern):
    return "".join(pattern.format(node, *place) + "\n" for node, place in PLACE.items())


def _json(**fields):
    return json.dumps(fields, indent=1)


_MATPOWER = f"""function mpc = kite
% mpc.branch = [ 9 9 ];
mpc.version = '2';
mpc.bus = [1 3; 2 1; 3 1
    4 1; 5 4];
mpc.branch = [ % from to r x b rateA
{each("  {} {} 0.1 0.2 0 {} 0 0 0 0 1;")}
%{{
  1 4 0.1 0.2 0 9 0 0 0 0 1;
%}}
  2, 4, 0.1, 0.2, 0, 9, ...
  0, 0, 0, 0, 0; 4 5 0.1 0.2 0 9 0 0 0 0 1
];
"""
_EPANET = f"""[TITLE]
A kite
[JUNCTIONS]
1 10
2 10 ;a remark
3 10
[Tanks]
"4" 20
[PIPES]
;ID Node1 Node2 Length Diameter
a 1 2 100 4 130 0 Open
b 2 3 100 7 130 Open
c 3 1 100 3 130
[VALVES]
d 3 4 2 TCV 30
[COORDINATES]
{places("{} {} {}")}[END]
[PIPES]
e 1 4 100 9 130
"""
_SNDLIB = f"""?SNDlib native format; type: network; version: 1.0
NODES (
{places("  {} ( {} {} )")})
LINKS (
{each("  L{index} ( {} {} ) {} 0.00 0.00 5.00 ( 40 120 )")})
DEMANDS (
  D1 ( 1 4 ) 1 11.00 UNLIMITED
)
"""
_SNDLIB_XML = f"""<?xml version="1.0"?><network xmlns="http://sndlib.zib.de/network"><networkStructure>
<nodes>{places('<node id="{}"><coordinates><x>{}</x><y>{}</y></coordinates></node>')}</nodes><links>
{each("<link><source>{}</source><target>{}</target><preInstalledModule><capacity>{}</capacity></preInstalledModule></link>")}
</links></networkStructure><demands><demand><source>1</source><target>4</target></demand></demands></network>"""
_FEATURES = [
    *(
        {
            "type": "Feature",
            "properties": {"w": w},
            "geometry": {"type": "LineString", "coordinates": [PLACE[u], (0, 0), PLACE[v]]},
        }
        for u, v, w in ROWS
    ),
    *(
        {
            "type": "Feature",
            "properties": {"name": node},
            "geometry": {"type": "Point", "coordinates": [float(x), y, 12]},
        }
        for node, (x, y) in PLACE.items()
    ),
]
_EDGES = [{"source": u, "target": v, "w": w} for u, v, w in ROWS]
_NODES = [{"id": node, "x": x, "y": y} for node, (x, y) in PLACE.items()]


class Sample(NamedTuple):
    text: str
    column: str | None  # that holds the weights
    directed: bool | None
    has_places: bool = False
    format: str | None = None  # where the content does not show it


SAMPLES = {
    "matpower": Sample(_MATPOWER, "rateA", False),
    "epanet": Sample(_EPANET, "diameter", False, True),
    "tntp": Sample(
        "<NUMBER OF LINKS> 4\n<END OF METADATA>\n\n~ \tInit node \tTerm node \tCapacity (veh/h)\t;\n"
        + each("\t{}\t{}\t{}\t;"),
        "capacity",
        True,
    ),
    "sndlib": Sample(_SNDLIB, "pre_installed_capacity", False, True),
    "sndlib xml": Sample(_SNDLIB_XML, "pre_installed_capacity", False, True),
    "geojson": Sample(_json(type="FeatureCollection", features=_FEATURES), "w", False, True),
    "geojson rows": Sample("\n".join(map(json.dumps, _FEATURES)), "w", False, True),
    "pajek": Sample(
        "% a kite\n*Vertices 4\n" + places('{0} "{0}" {1} {2}') + "*Arcs\n*Edges\n" + each("{} {} {} c Red"),
        "weight",
        False,
        True,
    ),
    "pajek lists": Sample(
        "*Network kite\n*Vertices 4\n*Arcslist\n1 2\n2 3\n3 1 4\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n", None, True
    ),
    "pajek matrix": Sample("*vertices 4\n*matrix\n0 4 0 0\n0 0 7 0\n3 0 0 2\n0 0 0 0\n", "weight", True),
    "dimacs arcs": Sample("c a kite\np sp 4 4\n" + each("a {} {} {}"), "weight", True),
    "dimacs flow": Sample("p min 4 4\nn 1 5\nn 4 -5\n" + each("a {} {} 0 {} 9"), "capacity", True),
    "dimacs edges": Sample("p edge 4 4\n" + each("e {} {}"), None, False),
    "metis": Sample("% a kite\n4 4 11\n9 2 4 3 3\n9 1 4 3 7\n9 2 7 1 3 4 2\n9 3 2\n", "weight", False),
    "dot": Sample(
        'strict digraph "a kite" {\n edge [w=4]; rankdir=LR\n'
        + places('"{}" [pos="{},{}!"]')
        + ' 1:n -> "2"\n'
        + " subgraph { edge [w=7] 2 -> 3 [label=<<b>a; b</b>>] }"
        + ' /* 1 -> 4 */\n 3 -> {1 4} [w="3"]\n 3 -> 4 [w=2]\n}',
        "w",
        True,
        True,
    ),
    "sif": Sample("1 pp 2\n2 pd 3\n3 pp 1 4\n4\n", None, None, format="sif"),
    "adjlist": Sample("#save.py\n# GMT Mon\n# \n1 2\n2 3\n3 1 4\n4\n", None, None),
    "adjlist with colons": Sample("1: 2\n2: 3\n3: 1, 4\n4:\n", None, None),
    "cytoscape": Sample(
        _json(
            elements=[
                {"data": {"id": "frame"}},
                *({"data": own | {"parent": "frame"}} for own in _NODES),
                *({"data": own} for own in _EDGES),
            ]
        ),
        "w",
        None,
        True,
    ),
    "graphology": Sample(
        _json(
            nodes=[{"key": own["id"], "attributes": own} for own in _NODES],
            edges=[{"source": u, "target": v, "attributes": {"w": w}, "undirected": True} for u, v, w in ROWS],
        ),
        "w",
        False,
        True,
    ),
    "netjson": Sample(
        _json(type="NetworkGraph", nodes=_NODES, links=[own | {"cost": own["w"]} for own in _EDGES]),
        "cost",
        False,
        True,
    ),
    "matrix": Sample("0 4 3 0\n4 0 7 0\n3 7 0 2\n0 0 2 0\n", "value", False),
    "matrix with labels": Sample(",1,2,3,4\n1,0,4,0,0\n2,0,0,7,0\n3,3,0,0,2\n4,0,0,0,0\n", "value", True),
    "matrix with a header": Sample("1,2,3,4\n0,4,3,0\n4,0,7,0\n3,7,0,2\n0,0,2,0\n", "value", False),
    "half a matrix": Sample("Distances\n;1;2;3;4\n1;;4;3;0\n2;;;7,0;0\n3;;;;2\n4;;;;\n", "value", False),
    "matrix of arcs": Sample("0 4 0 0\n0 0 7 0\n3 0 0 2\n0 0 0 0\n", "value", True, format="adjacency"),
    "counted": Sample("4 4\n" + each("{} {} {}"), "column3", None),
    "inet": Sample("4 4\n" + places("{}\t{}\t{}") + each("{}\t{}\t{}"), "column3", None, True),
    "arrows": Sample("1->2, 4\n3 <- 2, 7\n3 -> 1, 3\n3 --> 4, 2\n", "column3", True),
    "dicts": Sample(each("{}|{}|{{'w': {}, 'name': 'a|b, c'}}"), "w", None),
    "gephi": Sample("Source,Target,Type,Weight\n" + each("{},{},Undirected,{}"), "weight", False),
}
