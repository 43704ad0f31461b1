"""Data that needs no file: generators, samples and the paper's data sets."""
