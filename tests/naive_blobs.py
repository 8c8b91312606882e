"""FeynArts' filters and levels by their definitions, on the diagrams of the naive generator."""

import networkx


def tree(diagram):
    """The pieces that the bridges join, with their legs, and whether each is a blob."""
    graph = networkx.MultiGraph()
    graph.add_nodes_from(range(len(diagram.vertices)))
    graph.add_edges_from(edge[:2] for edge in diagram.edges)
    bridges = [*networkx.bridges(graph)]
    graph.remove_edges_from(bridges)
    pieces, owner = networkx.Graph(), {}
    for number, own in enumerate(networkx.connected_components(graph)):
        owner |= dict.fromkeys(own, number)
        blob = graph.subgraph(own).number_of_edges() > 0
        cross = not blob and any(diagram.vertices[v].loops for v in own)
        legs = [leg for leg, vertex in diagram.attached.items() if vertex in own]
        pieces.add_node(number, blob=blob, cross=cross, legs=legs)
    pieces.add_edges_from((owner[a], owner[b]) for a, b in bridges)
    return pieces


def adjacencies(diagram):
    pieces = tree(diagram)
    return [len(own["legs"]) + pieces.degree(n) for n, own in pieces.nodes.items() if own["blob"]]


def corrected_legs(diagram, kind):
    """Strip the tadpoles of this kind, "blob" or "cross", and look at what they hung on."""
    pieces = tree(diagram)
    nodes = pieces.nodes
    found = {
        own["legs"][0]
        for n, own in nodes.items()
        if own[kind] and len(own["legs"]) == pieces.degree(n) == 1
    }
    waiting = [
        n for n, own in nodes.items() if own[kind] and not own["legs"] and pieces.degree(n) == 1
    ]
    touched = set()
    for n in waiting:
        for parent in [*pieces[n]]:
            pieces.remove_edge(n, parent)
            touched.add(parent)
            if not nodes[parent]["legs"] and pieces.degree(parent) == 1:
                waiting.append(parent)
    return found | {
        nodes[n]["legs"][0] for n in touched if len(nodes[n]["legs"]) == pieces.degree(n) == 1
    }
