import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes as a map's file, and return its path."""

    def saved(extension, content):
        path = tmp_path / f"map.{extension}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved
