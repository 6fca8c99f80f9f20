"""What NetworkX, igraph, pandas, NumPy, SciPy, R or a spreadsheet saves is read rightly, or refused with a reason."""

import csv
import io
import json
import pickle
import random
import re
import warnings
from fractions import Fraction

import igraph
import krom
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

REASON = re.compile(r"not read|--columns|format `|adjacency|not a piece of")
NAMES = ["cat", "Dog", "e", "p", "cow", "hen", "owl", "fox", "elk", "yak", "bee", "ant", "emu", "ram"]


def sample(size, naming, is_weighted):
    """A random connected graph, with an isolated vertex in every third size."""
    generator = random.Random(f"{size}{naming}{is_weighted}")
    nodes = {"named": NAMES[:size], "from 0": list(range(size)), "from 1": list(range(1, size + 1))}[naming]
    linked = nodes[:-1] if size % 3 == 1 else nodes
    graph = nx.empty_graph(nodes)
    graph.add_edges_from((generator.choice(linked[:index]), linked[index]) for index in range(1, len(linked)))
    graph.add_edges_from(generator.sample(linked, 2) for _ in range(size // 2))
    for edge in graph.edges if is_weighted else ():
        graph.edges[edge]["weight"] = generator.choice([2, 3, 5, 7] if size % 2 else [-1.5, 0.25, 2, 4])
    return graph


def r_table(frame, path, separator, has_corner, quoting):
    """As `write.csv` and `write.table` save a frame: with row names, and perhaps no heading above them."""
    with open(path, "w", newline="") as file:
        writer = csv.writer(file, delimiter=separator, quoting=quoting)
        writer.writerow([""] * has_corner + [str(heading) for heading in frame.columns])
        writer.writerows([str(label), *row] for label, *row in frame.astype(object).itertuples())


def writers(graph):
    """Each with its name, the file's extension, and whether it keeps the weights and the isolated vertices."""
    is_weighted = nx.is_weighted(graph)
    for name in ["gml", "graphml", "graphml_xml", "pajek", "gexf", "adjlist", "multiline_adjlist", "latex"]:
        yield name, name.partition("_x")[0], True, True, lambda path, it=name: getattr(nx, f"write_{it}")(graph, path)
    yield "one line", "xml", True, True, lambda path: nx.write_graphml(graph, path, False, named_key_ids=True)
    yield "text", "txt", True, True, lambda path: nx.write_network_text(graph, path)
    yield "json", "json", True, True, lambda path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    yield "pickle", "pkl", True, True, lambda path: path.write_bytes(pickle.dumps(graph))
    for header in (True, False):
        yield (
            "graph6",
            "g6",
            False,
            True,
            lambda path, it=header: path.write_bytes(nx.to_graph6_bytes(graph, header=it)),
        )
        yield "sparse6", "s6", False, True, lambda path, it=header: nx.write_sparse6(graph, path, header=it)
    for mark in " ,\t":
        for data in (True, False, ["weight"]):
            write = lambda path, a=mark, b=data: nx.write_edgelist(graph, path, delimiter=a, data=b)  # noqa: E731
            yield f"edgelist {mark!r} {data}", "txt", bool(data), False, write

    other = igraph.Graph.from_networkx(graph)
    other.vs["name"] = [str(name) for name in other.vs["_nx_name"]]
    del other.vs["_nx_name"]
    for name in ["gml", "graphml", "graphmlz", "pajek", "ncol", "lgl", "dot", "leda", "pickle", "picklez"]:
        yield f"igraph {name}", name, True, name != "ncol", lambda path, it=name: other.write(str(path), format=it)
    yield "igraph edges", "txt", False, False, lambda path: other.write_edgelist(str(path))
    attribute = "weight" if is_weighted else None
    yield "igraph matrix", "txt", True, True, lambda path: other.write_adjacency(str(path), attribute=attribute)

    edges, square = nx.to_pandas_edgelist(graph), nx.to_pandas_adjacency(graph)
    frames = {"edges": edges, "square": square, "whole square": square.astype(int)}
    frames["own headings"] = edges.set_axis(["left", "right", "weight"][: edges.shape[1]], axis=1)
    frames["no headings"] = edges.set_axis(range(edges.shape[1]), axis=1)
    if not (square == frames["whole square"]).all().all():
        del frames["whole square"]
    for kind, frame in frames.items():
        is_square = "square" in kind
        for mark in ",\t ":
            for index, header in [(True, True), (True, False), (False, True), (False, False)]:
                options = {"sep": mark, "index": index, "header": header}
                yield f"{kind} {options}", "csv", True, is_square, lambda path, a=frame, b=options: a.to_csv(path, **b)
        yield f"{kind} printed", "txt", True, is_square, lambda path, it=frame: path.write_text(it.to_string())
        excel = {"sep": ";", "decimal": ",", "encoding": "utf-8-sig", "lineterminator": "\r\n", "index": is_square}
        yield f"{kind} excel", "csv", True, is_square, lambda path, a=frame, b=excel: a.to_csv(path, **b)
        in_r = frame if is_square else frame.set_axis(range(1, len(frame) + 1))
        for shape in [(",", True, csv.QUOTE_NONNUMERIC), (" ", False, csv.QUOTE_NONNUMERIC), ("\t", False, 0)]:
            if kind != "no headings":
                yield f"{kind} R {shape}", "txt", True, is_square, lambda path, a=in_r, b=shape: r_table(a, path, *b)

    yield "savetxt", "txt", True, True, lambda path: np.savetxt(path, square)
    yield "savetxt csv", "csv", True, True, lambda path: np.savetxt(path, square, fmt="%g", delimiter=",")
    yield "triangle", "txt", True, True, lambda path: np.savetxt(path, np.triu(square), fmt="%g")
    for matrix in (square.to_numpy(), nx.to_scipy_sparse_array(graph)):
        for symmetry in ("general", "symmetric"):
            write = lambda path, a=matrix, b=symmetry: scipy.io.mmwrite(path, a, symmetry=b)  # noqa: E731
            yield f"mmwrite {symmetry}", "mtx", True, True, write


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("naming", ["named", "from 0", "from 1"])
@pytest.mark.parametrize("size", [2, 3, 4, 5, 14])
def test_a_saved_graph_is_read_rightly_or_refused(size, naming, is_weighted, tmp_path):
    graph, faults, seen, read = sample(size, naming, is_weighted), [], set(), 0
    cuts = {True: krom.max_cut(graph).value, False: krom.max_cut(graph, weight=None).value}
    for name, extension, has_weights, has_isolated, write in writers(graph):
        path = tmp_path / f"graph.{extension}"
        write(path)
        if (key := (extension, path.read_bytes())) in seen:
            continue
        seen.add(key)
        vertices = len(graph) if has_isolated else len(graph) - nx.number_of_isolates(graph)
        for source in (lambda: path, lambda: io.BytesIO(path.read_bytes())):  # noqa: B023
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    cut = krom.max_cut(source(), threads=1)
                except krom.InputError as error:
                    if not REASON.search(error.message):
                        faults.append((name, error.message, path.read_bytes()[:60]))
                    continue
            is_right = (Fraction(cut.value), sum(map(len, cut.sides))) == (cuts[has_weights], vertices)
            # A header that could be an edge is told by a warning. One of two numbers may even be a path's first edge.
            is_told = any(re.search("is a header|pandas' header|is an index|`rudy`", str(it.message)) for it in caught)
            is_untellable = (
                name.startswith("no headings") and "'index': False, 'header': True" in name
            ) or "ings excel" in name
            if not (is_right or is_told or is_untellable):
                faults.append((name, cut.value, path.read_bytes()[:60]))
            read += is_right
    assert faults == []
    assert read > (100 if size > 5 else 50)


@pytest.mark.parametrize("size", [1, 2, 4, 8, 16, 62, 63, 70])
def test_graph6_and_sparse6_give_the_very_edges(size):
    for seed in range(8):
        graph = nx.gnm_random_graph(size, seed, seed)
        for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
            cut = krom.max_cut(io.BytesIO(write(graph)), threads=1)
            assert cut.value == nx.cut_size(graph, set(map(int, cut.sides[0]))) == krom.max_cut(graph, threads=1).value
            assert sum(map(len, cut.sides)) == size


def test_nodes_that_are_tuples_are_not_taken_apart():
    with pytest.raises(krom.InputError, match="piece of a tuple"):
        krom.max_cut(io.StringIO("\n".join(nx.generate_edgelist(nx.grid_2d_graph(2, 3), data=False))))


def test_a_biadjacency_table_is_refused():
    table = pd.DataFrame([[1, 0], [1, 1], [0, 1]], index=["ann", "bo", "cy"], columns=["tea", "milk"])
    for header, reason in [(True, "square adjacency"), (False, "may not hold vertices")]:
        with pytest.raises(krom.InputError, match=reason):
            krom.vertex_cover(io.StringIO(table.to_csv(header=header)))
