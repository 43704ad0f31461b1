"""`best-mean` and `best-max`: improve a tree's lengths and topology under a smooth loss."""
