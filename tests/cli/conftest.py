from pathlib import Path

import pytest

from lagrange_mwis.cli.main import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    def run(line):
        monkeypatch.setattr("sys.argv", ["lagrange-mwis", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    Path("path.clq").write_text("p edge 3 2\nn 1 2\nn 2 3\nn 3 2\ne 1 2\ne 2 3\n")
    return run
