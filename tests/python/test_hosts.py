"""The library inside programs that are built in unusual ways."""

from pathlib import Path

import pytest
from conftest import BUILD, ROOT, execute

LINK = [f"-I{ROOT}/include", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lkerrtail"]


@pytest.mark.parametrize("kilobytes", [1000, 20000])
def test_threads_beside_much_thread_local_data(kilobytes):
    source = (ROOT / "examples/first_tail.c").read_text().replace(
        "  double radii", "  kt_run_set_threads(run, 2);\n  double radii")
    assert "set_threads" in source
    Path("main.c").write_text(f"_Thread_local char own[{kilobytes} * 1024];\n{source}")
    execute("cc", "main.c", *LINK)
    assert execute("./a.out").stdout.count("settled") == 2
