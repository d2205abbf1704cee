import subprocess
import sys


def test_the_command_says_what_to_install(tmp_path):
    (tmp_path / "trees.mrg").write_text("(S (N a))")
    program = "import sys; sys.modules['pynini'] = None; from pgsolver.cli import main; main()"
    command = [sys.executable, "-c", program, "train", "trees.mrg", "--source", "chunker", "-o", "model"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 2
    assert "pgsolver[fst]: pip install pynini" in result.stderr
    assert "Traceback" not in result.stderr
