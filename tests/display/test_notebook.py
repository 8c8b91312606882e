"""The example notebook runs in a real kernel, and its results show themselves."""

from pathlib import Path

import pytest


@pytest.mark.filterwarnings("ignore")  # Jupyter's own
def test_the_example_notebook(tmp_path):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(Path(__file__).parents[2] / "docs" / "example.ipynb", 4)
    updates = []

    class Client(NotebookClient):
        def process_message(self, msg, *rest):
            if msg["msg_type"].endswith("display_data"):
                updates.append(msg["content"]["data"].get("text/html", ""))
            return super().process_message(msg, *rest)

    Client(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [out["data"] for c in notebook.cells for out in c.get("outputs", ()) if "data" in out]
    html = "".join(data.get("text/html", "") for data in shown)
    assert all(text in html for text in ("<td", "q2~ q2 g", "QCD==6 QED==0", "3,628"))
    assert sum("image/png" in data for data in shown) >= 2
    assert any("<svg" in data.get("image/svg+xml", "") for data in shown)
    assert any(r"\frac{5}{24" in data.get("text/latex", "") for data in shown)
    assert any("<progress" in update for update in updates)
    assert "<progress" not in html
