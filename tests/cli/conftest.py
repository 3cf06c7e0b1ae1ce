import shutil

import pytest

pytest.register_assert_rewrite("program", "slha_file")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with sm.slha in it, and leaves no process behind."""
    import program

    monkeypatch.chdir(tmp_path)
    shutil.copy(program.SM, tmp_path)
    yield
    while program.started:
        program.kill(program.started.pop())
