"""Files and in-memory objects, read into a `Dataset`."""
