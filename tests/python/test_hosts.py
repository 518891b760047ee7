"""The library inside programs that are built or run in unusual ways."""

import os
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, command, execute, preloaded, table

LINK = [f"-I{ROOT}/include", f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lkerrtail"]


@pytest.mark.parametrize("kilobytes", [1000, 20000])
def test_threads_beside_much_thread_local_data(kilobytes):
    source = (ROOT / "examples/first_tail.c").read_text().replace(
        "  double radii", "  kt_run_set_threads(run, 2);\n  double radii")
    assert "set_threads" in source
    Path("main.c").write_text(f"_Thread_local char own[{kilobytes} * 1024];\n{source}")
    execute("cc", "main.c", *LINK)
    assert execute("./a.out").stdout.count("settled") == 2


def test_other_variants_of_libm_change_a_fit_only_within_its_uncertainty():
    plain = dict(os.environ, GLIBC_TUNABLES="glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2,-AVX")
    line = "evolve --m 1 --data 6 --cells 64 --times 9"
    assert command(line).stdout == command(line, env=plain).stdout
    a, b = (table(command("ringdown --spin 0 --m 2 --at scri", env=each).stdout).iloc[0]
            for each in (os.environ, plain))
    assert abs(a.omega_re - b.omega_re) <= a.uncertainty
    assert abs(a.amplitude_re - b.amplitude_re) <= a.amplitude_uncertainty


@pytest.mark.parametrize("line", ["tail --data 4", "evolve --method fd --times 1",
                                  "scatter --omega 0.1,0.2,0.3"])
def test_the_command_goes_on_with_the_threads_that_it_can_start(line):
    """Root is exempt from RLIMIT_NPROC, so the limit is played by a library."""
    limited = preloaded("int pthread_create(void) { return 11; }")
    assert command(line, env=limited).stdout == command(line).stdout
    assert "could be started" in command(line, "--threads", "2", env=limited, status=1).stderr
