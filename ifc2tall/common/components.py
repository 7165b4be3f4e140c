"""The connected components of a graph, such as the panels that make up one wall."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ifc2tall.common.geometry import Ints


def component_labels(count: int, links: Ints) -> Ints:
    """Return the number of each node's component, shape (count,). Components count from that of the lowest node.

    Args:
        count: The number of nodes.
        links: The edges as pairs of nodes, shape (edges, 2).
    """
    if len(links) == 0:
        return np.arange(count)
    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(count, count))
    _, labels = connected_components(graph, directed=False)
    return labels.astype(np.int64)


def component_roots(count: int, links: Ints) -> Ints:
    """Return the lowest node of each node's component, shape (count,). The arguments are as for `component_labels`."""
    labels = component_labels(count, links)
    _, lowest_nodes = np.unique(labels, return_index=True)
    return lowest_nodes[labels]
