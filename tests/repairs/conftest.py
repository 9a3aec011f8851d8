import pytest


@pytest.fixture
def csv(tmp_path):
    """Write files in which " / " ends a line. Returns their paths."""

    def write(*texts):
        paths = [tmp_path / f"{at}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return paths

    return write
