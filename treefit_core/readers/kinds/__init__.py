"""One module a kind of content, whatever file it came in: checks, repairs and distances."""
