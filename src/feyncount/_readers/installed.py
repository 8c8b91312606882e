"""UFO models that are installed as Python packages. They are found, and never imported."""

import os
from importlib.util import find_spec


def installed_model(name: str) -> str | None:
    """The folder of the package, if it holds a model."""
    package = name.replace("-", "_")
    try:
        spec = find_spec(package) if package.isidentifier() else None  # a dot would import
    except (ImportError, ValueError):
        return None
    folders = spec and spec.submodule_search_locations or ()
    return next((own for own in folders if os.path.isfile(os.path.join(own, "particles.py"))), None)
