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
    "examples/tail_sweep": r"l = 2: 7.000 .* 4.000 at scri \(settled.*\n.*l = 0: 4.000 .* 3.000 ",
    "examples/total_flux": r"scri +dE/dt =  5.050162.e-05.*\nhorizon dE/dt = -1.223748.e-07",
    "examples/mode_table": r"n = 1, a = 0.70: M omega = 0.5211607653 -0.2442383158 i",
    "examples/composed": r"^M omega = \+0.53260 -0.08079 i\nM omega = -0.30981 -0.08872 i",
    "bindings/fortran/fortran_example": r"3.0000, settled\n.*2.0000, settled\n"
                                        r"scri is row 1, to T = 1.0E\+04\n.*-0.772850",
}


@pytest.mark.parametrize("program", EXPECTED)
def test_example(program):
    assert re.search(EXPECTED[program], execute(BUILD / program).stdout)


def test_the_strain_that_one_driver_writes_shows_another_its_hole():
    assert re.search(r"T =   11: .* = 0.6[0-9]+\n", execute(BUILD / "examples/plunge").stdout)
    assert re.search(r"M = (1.000|0.999)., a/M = (0.700|0.699)., settled",
                     execute(BUILD / "examples/fit_file", "strain.csv").stdout)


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
