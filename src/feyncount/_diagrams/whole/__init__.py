"""The options that look at a whole diagram. Each is one function, entered in `tests.py`."""
