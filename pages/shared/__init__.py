"""What the pages share: the frame, a visitor's state, the cache and widgets."""
