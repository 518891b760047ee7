import os
import re
from pathlib import Path

import pytest
from conftest import BUILD, execute

EXPECTED = {
    "examples/first_tail": r"T\^-4.00000, settled\n.*T\^-3.00000, settled",
    "examples/every_handle": r"(psi_2 = 0.16499.*18.995.*\n.*){2}",
    "examples/own_data": r"T\^-3.000., settled",
    "examples/odeiv2": r"psi_2 = -0.772850",
    "examples/energy_balance": r"0  34.92744(.*\n)+10   0.38818",
    "examples/ringdown": r"0.483643872 -0.096758776 i",
    "examples/plunge": r"T =   11: .* = 0.6[0-9]+\n",
    "bindings/fortran/fortran_example": r"3.0000, settled\n.*2.0000, settled\n"
                                        r"scri is row 1, to T = 1.0E\+04\n.*-0.772850",
}


@pytest.mark.parametrize("program", EXPECTED)
def test_example(program):
    assert re.search(EXPECTED[program], execute(BUILD / program).stdout)


@pytest.mark.parametrize("kind, axes, word", [
    ([], ("0,0.9", "0,1", "1", "2000"), "settled"),
    (["--bank"], ("0", "1,2", "1,2.5", "0.1"), "0,2,2.5,2,100,")])
def test_the_mpi_sweep_matches_the_serial_one_and_skips_finished_cases(kind, axes, word):
    program = [BUILD / "examples" / "mpi_sweep", *kind]
    # Open MPI is to use shared memory and the loopback interface only, and containers run as root.
    environment = dict(os.environ, OMPI_MCA_btl="self,vader", OMPI_MCA_oob_tcp_if_include="lo",
                       OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_ALLOW_RUN_AS_ROOT="1",
                       OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")

    def sweep(ranks, directory):
        printed = execute("mpirun", "-n", ranks, *program, directory, *axes,
                          env=environment).stdout
        return printed, {path.name: path.read_text() for path in Path(directory).iterdir()}

    serial = sweep(1, "serial")[1]
    printed, parallel = sweep(2, "parallel")
    assert parallel == serial and len(serial) == 4 and word in "".join(serial.values())
    assert printed.count("rank 0") == printed.count("rank 1") == 2
    Path("parallel", min(serial)).unlink()
    printed, parallel = sweep(2, "parallel")
    assert parallel == serial and printed.count("wrote") == 1
