"""Single diagrams: what they are, the tests on them, and how to draw them by lot or list them."""
