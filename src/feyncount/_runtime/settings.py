"""Other libraries' global settings, where they offer no way to do without.

FLINT's precision, Matplotlib's style and Python's warning filters belong to the whole process.
Whoever needs other values holds this lock, sets them, and puts the old ones back.
"""

import threading

BORROWING = threading.RLock()
