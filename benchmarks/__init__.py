"""`make bench`: times as ratios to a peer in one run, errors, memory, and the app under load."""
