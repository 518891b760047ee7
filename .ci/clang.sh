# Sourced by .ci/sanitize and .ci/fuzz. They run their programs under `setarch -R`, since older
# sanitizer runtimes cannot cope with the address randomisation of newer kernels.
# shellcheck shell=bash
source "$(dirname "${BASH_SOURCE[0]}")/../tools/setup.sh"

configure_clang() {
  CC=clang configure "$@" -Dwerror=true -Db_lundef=false -Dhdf5=disabled -Dmpi=disabled -Dfortran=disabled
}

build_for_asan() {
  configure_clang "$build/address" -Db_sanitize=address,undefined \
    -Dc_args='-fsanitize=fuzzer-no-link -fno-sanitize-recover=all -fno-sanitize-address-use-after-scope'
  quietly ninja -C "$build/address" "$@"
}
