import pytest


@pytest.fixture
def csv(tmp_path):
    """Writes a file from its lines, which `|` may also separate."""

    def write(*lines, name=None):
        path = tmp_path / (name or f"table{len(list(tmp_path.iterdir()))}.csv")
        path.write_text("\n".join(lines).replace("|", "\n") + "\n", encoding="utf-8")
        return path

    return write
