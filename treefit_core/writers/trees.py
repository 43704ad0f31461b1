"""A tree as an edge list, GraphML or a linkage table. Newick is `Tree.to_newick`."""

import re

import numpy as np
import pandas as pd

from treefit_core.tree import Tree

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def node_names(tree: Tree) -> list[str]:
    """The labels, then names for the Steiner nodes that no label has."""
    prefix = "node"
    while any(label.startswith(prefix) for label in tree.labels):
        prefix += "_"
    return [*tree.labels, *(f"{prefix}{node}" for node in range(tree.n, len(tree.parents)))]


def edge_table(tree: Tree) -> pd.DataFrame:
    names = np.array(node_names(tree), dtype=object)
    return pd.DataFrame(
        {"source": names[tree.parents[:-1]], "target": names[:-1], "length": tree.lengths[:-1]}
    )


def tree_graphml(tree: Tree) -> str:
    import networkx as nx  # Slow to import.

    graph = nx.Graph()
    for node, name in enumerate(node_names(tree)):
        graph.add_node(node, label=_NOT_IN_XML.sub("\ufffd", name), is_point=node < tree.n)
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        graph.add_edge(parent, node, length=float(tree.lengths[node]))
    lines = nx.generate_graphml(graph, named_key_ids=True)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"


def linkage_table(linkage: np.ndarray) -> pd.DataFrame:
    """scipy's four columns. Points are numbered from 0, in the order of the data's labels."""
    table = pd.DataFrame(linkage, columns=["first", "second", "height", "size"])
    return table.astype({"first": int, "second": int, "size": int})
