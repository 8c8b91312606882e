"""Read a UFO model, or take it from the cache."""

from feyncount._model.theory import Theory
from feyncount._readers.cache import cached
from feyncount._readers.ufo.files import UfoFiles


def read_ufo(files: UfoFiles, restriction: str | None, loop_order: str | None = None) -> Theory:
    """The theory of a folder or an archive, without the couplings that vanish at a card."""
    card = None if restriction is None else files.card(restriction)

    def read() -> Theory:
        from feyncount._readers.ufo.model import interpret  # the slow part to load

        return interpret(files, card, loop_order)

    return cached(files, (files.names, sorted(files.folders), card, loop_order), read)
