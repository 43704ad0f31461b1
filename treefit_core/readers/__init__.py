"""Files and in-memory objects, read into a `Dataset`.

`formats` parses files, `tables` works out what a grid of cells holds, and `kinds` turns each kind
of content (a matrix, a graph, points…) into distances.
"""

from treefit_core.readers.loading import load

__all__ = ["load"]
