"""Consumers outside the checkout. Those that build the library again use its last commit."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from conftest import BUILD, COMMAND, ROOT, execute

pytestmark = pytest.mark.install

CONSUMERS = ROOT / "tests" / "consumers"
HEADERS = sorted(path.name for path in ROOT.glob("include/kerrtail/*.h"))
CLEAN = {name: value for name, value in os.environ.items()
         if name not in ("KERRTAIL_LIBRARY", "PYTHONPATH")}


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    staging = tmp_path_factory.mktemp("installed")
    execute("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", staging)
    return next(staging.rglob("bin")).parent


def library(prefix, suffix):
    return next(prefix.rglob("libkerrtail" + suffix))


def pkg_config(prefix, *flags):
    return execute("pkg-config", f"--define-variable=prefix={prefix}", *flags,
                   next(prefix.rglob("kerrtail.pc"))).stdout.split()


def expect_works(program):
    assert execute(program, env=CLEAN).stdout == "psi = -0.77285\n"


def test_the_command_and_its_manual(prefix):
    version = pkg_config(prefix, "--modversion")[0]
    assert execute(prefix / "bin/kerrtail", "--version").stdout == f"kerrtail {version}\n"
    manual = execute("man", "--warnings", "-l", prefix / "share/man/man1/kerrtail.1")
    assert "ringdown" in manual.stdout and "troff" not in manual.stderr
    for name in ("CITATION.cff", "CHANGELOG.md"):
        assert version in (ROOT / name).read_text()
    execute("gfortran", "-std=f2018", "-c", prefix / "include/kerrtail/kerrtail.f90")


@pytest.mark.parametrize("compiler, language", [("cc", "c"), ("c++", "c++")])
@pytest.mark.parametrize("static", [False, True])
def test_pkg_config(prefix, compiler, language, static):
    linking = (["-static", *pkg_config(prefix, "--libs", "--static")] if static else
               [f"-Wl,-rpath,{library(prefix, '.so').parent}", *pkg_config(prefix, "--libs")])
    execute(compiler, "-x", language, CONSUMERS / "main.c", *pkg_config(prefix, "--cflags"),
            *linking)
    expect_works("./a.out")


def test_the_drivers_build_against_the_installed_library_and_find_hdf5(prefix):
    shared = [f"-Wl,-rpath,{library(prefix, '.so').parent}", *pkg_config(prefix, "--libs"), "-lm"]
    for name in "tail_sweep", "fit_file", "plunge", "total_flux", "composed", "mode_table":
        execute("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror",
                ROOT / f"examples/{name}.c", *pkg_config(prefix, "--cflags"), *shared)
    execute("./a.out", "modes.h5", env=CLEAN)
    assert Path("modes.h5").read_bytes().startswith(b"\x89HDF")
    execute("cc", "-static", ROOT / "examples/mode_table.c",
            *pkg_config(prefix, "--cflags", "--libs", "--static"))
    assert "wholly static" in execute("./a.out", "other.h5", status=1).stderr
    assert execute("./a.out", "modes.csv").stdout and "omega_re" in Path("modes.csv").read_text()


def test_a_gsl_that_links_no_cblas_itself(prefix):
    directory = execute("pkg-config", "--variable=libdir", "gsl").stdout.strip()
    shutil.copy(Path(directory, "libgsl.so"), "libgsl.so")
    execute("patchelf", "--remove-needed", "libgslcblas.so.0", "--set-soname", "libgsl.so",
            "libgsl.so")
    libraries = [flag for flag in pkg_config(prefix, "--libs", "--static") if flag != "-lkerrtail"]
    execute("cc", "-fuse-ld=gold", "-Wl,--as-needed", CONSUMERS / "main.c", library(prefix, ".a"),
            *pkg_config(prefix, "--cflags"), "-L.", f"-Wl,-rpath,{Path.cwd()}", *libraries)
    expect_works("./a.out")
    assert "cblas" in execute("patchelf", "--print-needed", library(prefix, ".so")).stdout


def build_with_cmake(*flags):
    shutil.copytree(CONSUMERS, "source")
    execute("cmake", "-S", "source", "-B", "build", *flags)
    execute("cmake", "--build", "build")
    expect_works("build/shared")
    expect_works("build/static")


def test_cmake(prefix):
    build_with_cmake(f"-DCMAKE_PREFIX_PATH={prefix}", "-DWITH_CPP=1",
                     "-DCMAKE_CXX_COMPILER=clang++")
    expect_works("build/cpp")


def test_cpp_through_pkg_config(prefix):
    execute("g++", "-std=c++17", "-Wall", "-Wextra", "-Werror", "-pedantic", CONSUMERS / "main.cpp",
            f"-Wl,-rpath,{library(prefix, '.so').parent}",
            *pkg_config(prefix, "--cflags", "--libs"))
    expect_works("./a.out")


def test_cmake_through_a_merged_usr(prefix):
    shutil.copytree(prefix, "root/usr", symlinks=True)
    os.symlink("usr/lib", "root/lib")
    build_with_cmake(f"-DCMAKE_PREFIX_PATH={Path.cwd()}/root")


def test_cmake_with_an_absolute_libdir(prefix):
    here = Path.cwd()
    execute("meson", "setup", "other", ROOT, f"--prefix={here}/a/b/c", f"--libdir={here}/libraries")
    # The libraries and headers do not depend on the layout, and need not be built again.
    shutil.copytree(library(prefix, ".a").parent, "libraries", symlinks=True)
    shutil.copytree(prefix / "include", "a/b/c/include")
    shutil.copy("other/pkgconfig/kerrtailConfig.cmake", "libraries/cmake/kerrtail")
    build_with_cmake(f"-Dkerrtail_DIR={here}/libraries/cmake/kerrtail")


@pytest.mark.parametrize("versions, found", [("0.5...0.9", False), ("1.0...<1.1", False),
                                             ("99", False), ("1.0...<99", True), ("0.5", True)])
def test_cmake_heeds_versions(prefix, versions, found):
    Path("CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.19)\nproject(p NONE)\n"
                                      f"find_package(kerrtail {versions} REQUIRED)\n")
    execute("cmake", ".", f"-Dkerrtail_DIR={next(prefix.rglob('cmake/kerrtail'))}",
            status=int(not found))


def test_cmake_without_a_cpp_compiler_does_not_stop_the_build():
    done = execute("meson", "setup", "build", ROOT, "--auto-features=disabled",
                   env=dict(CLEAN, CXX="no-such-compiler"))
    assert "the CMake package is left out" in done.stdout


def test_a_meson_wrap_finds_the_library():
    shutil.copytree(CONSUMERS, "source")
    Path("source/subprojects").mkdir()
    Path("source/subprojects/kerrtail.wrap").write_text(
        f"[wrap-git]\nurl = {ROOT.as_uri()}\nrevision = head\n"
        "[provide]\ndependency_names = kerrtail\n")
    execute("meson", "setup", "build", "source", "--force-fallback-for=kerrtail")
    assert "libkerrtail.so" in execute("ninja", "-C", "build", "-t", "query", "consumer").stdout


def test_the_archive_builds_as_a_subproject_with_nothing_optional():
    execute("git", "clone", ROOT.as_uri(), "clone")
    execute("meson", "setup", "clone/build", "clone", "--auto-features=disabled")
    execute("meson", "dist", "-C", "clone/build", "--no-tests", "--formats=gztar")
    execute("tar", "xf", *Path("clone/build/meson-dist").glob("*.tar.gz"))
    archive, = Path().glob("kerrtail-*")
    execute("meson", "setup", "alone", archive, "--auto-features=disabled")
    shutil.copytree(CONSUMERS, "source")
    shutil.copytree(archive, "source/subprojects/kerrtail")
    execute("meson", "setup", "build", "source", "--force-fallback-for=kerrtail", "-Dwerror=true",
            "--auto-features=disabled", "-Dkerrtail:avx512=false", "-Dc_args=-D_GNU_SOURCE",
            "-Dkerrtail:unoptimised=core,baseline,wide")
    command = "subprojects/kerrtail/tools/kerrtail"
    execute("ninja", "-C", "build", "consumer", command)
    expect_works("build/consumer")
    line = [f"build/{command}", "evolve", "--cells", "64", "--times", "1"]
    assert "T,R,l" in execute(*line).stdout
    assert "not in this build" in execute(*line, "--precision", "quad", status=2).stderr
    assert "No such file" in execute(*line, "--checkpoint", "missing/c", status=1).stderr
    assert "HDF5" in execute(*line, "--output", "run.h5", status=2).stderr


def test_pip_from_a_clone_and_from_a_url(tmp_path, monkeypatch):
    """Meson finds ccache by itself, and so each has the objects of the builds before it."""
    cached = {"CCACHE_DIR": str(tmp_path / "cache"), "CCACHE_NOHASHDIR": "1", **CLEAN}
    cached.pop("CCACHE_DISABLE", None)
    for name, source in ("clone", "."), ("url", f"git+{ROOT.as_uri()}"):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        expect_pip_installs(source, cached)


def expect_pip_installs(source, environment):
    execute("git", "clone", ROOT.as_uri(), "clone")
    execute(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    execute(Path("venv/bin/python").absolute(), "-m", "pip", "install", "--no-build-isolation",
            "--no-index", "--config-settings=builddir=build", source, cwd="clone", env=environment)
    shutil.rmtree("clone")
    printed = execute("venv/bin/python", "-c", "import kerrtail as k; print(k._native._library, "
                      "k.Run(spin=0).tail(until=3000)['status'])", env=CLEAN).stdout
    assert "site-packages/kerrtail/libkerrtail.so" in printed and "'settled' 'settled'" in printed
    assert list(Path("venv").rglob("kerrtail/py.typed"))
    line = "evolve --data 4 --cells 64 --times 1".split()
    for launcher in ["venv/bin/kerrtail"], ["venv/bin/python", "-m", "kerrtail"]:
        assert execute(*launcher, *line, env=CLEAN).stdout == execute(COMMAND, *line).stdout
        execute(*launcher, *line, "--output", "run.h5", env=CLEAN)
        assert "--spin?" in execute(*launcher, "tail", "--spn", env=CLEAN, status=2).stderr


def test_only_kt_names_are_exported(prefix):
    def names(*arguments):
        listing = execute("nm", "--extern-only", "--defined-only", *arguments).stdout
        return set(re.findall(r"^\w+ [^A] (\w+)", listing, re.M))

    declared = set(re.findall(r"\nKT_API [^;(]*?(kt_\w+)\(", "".join(
        (prefix / "include/kerrtail" / name).read_text() for name in HEADERS)))
    assert names("--dynamic", library(prefix, ".so")) == declared
    assert all(name.startswith("kt_") for name in names(library(prefix, ".a")))
    dynamic = execute("readelf", "-d", "--dyn-syms", "-W", library(prefix, ".so")).stdout
    assert "soname: [libkerrtail.so.1]" in dynamic and "kt_version@@KERRTAIL_1.0" in dynamic
    assert "gsl_linalg_SV" not in dynamic  # It aborts if it does not converge.
    assert not re.search(r"hdf5|mpi|python| (abort|exit|puts|printf|fprintf|sigaction)@", dynamic)


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("standard", ["c99", "c11", "c++11"])
def test_each_header_compiles_alone(prefix, compiler, standard):
    for name in HEADERS:
        execute(compiler, "-x", standard[:-2], f"-std={standard}", "-pedantic", "-Wall", "-Wextra",
                "-Werror", "-fsyntax-only", f"-I{prefix}/include", "-",
                input=f"#include <kerrtail/{name}>\n")
