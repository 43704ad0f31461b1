"""Hyperbolicity, errors, floors, tree comparison and triage."""
