"""How results present themselves: as rows of cells, which `_output` turns into text."""
