import pytest

pytest.register_assert_rewrite("consumer")


@pytest.fixture(scope="session", autouse=True)
def keep_manifests():
    """They are the record of the user's own installation, which each install would overwrite."""
    from consumer import BUILD

    before = {path: path.read_bytes() for path in BUILD.glob("install_manifest*.txt")}
    yield
    for path in BUILD.glob("install_manifest*.txt"):
        if path in before:
            if path.read_bytes() != before[path]:
                path.write_bytes(before[path])
        else:
            path.unlink()
