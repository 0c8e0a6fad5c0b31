import pytest

import lagrange_mwis as lm


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return lm.read(tmp_path / name, **options)

    return read
