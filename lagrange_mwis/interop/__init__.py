"""The NetworkX back end, which NetworkX finds through the entry points in `pyproject.toml`.

`backend.py` has the functions. This file only describes them, and imports nothing, because every
`import networkx` runs it.
"""

NAME = "lagrange_mwis"

_NOTES = {
    "clique_removal": "The independent set is a largest one, as is each clique when it is removed.",
    "find_cliques": "The cliques are the same, but come in another order.",
    "large_clique_size": "The size is that of a largest clique.",
    "max_clique": "The clique is a largest one.",
    "max_weight_clique": "The weight is the same. Among cliques that tie, another may be returned.",
    "maximum_independent_set": "The independent set is a largest one.",
    "min_weighted_vertex_cover": "The cover is a lightest one.",
    "ramsey_R2": "The clique and the independent set are largest ones.",
}


def get_info() -> dict[str, object]:
    """Describe the back end. NetworkX adds these notes to the docstrings of its functions."""
    return {
        "backend_name": NAME,
        "project": "lagrange-mwis",
        "package": "lagrange_mwis",
        "short_summary": "Exact cliques, independent sets and vertex covers.",
        "functions": {name: {"additional_docs": note} for name, note in _NOTES.items()},
    }
