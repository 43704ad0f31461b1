"""One module an algorithm, and the registry that names them."""
