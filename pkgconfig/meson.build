import('pkgconfig').generate(libkerrtail,
  name: 'kerrtail', description: 'Waves of any spin weight on Kerr black holes: tails, fluxes and ringdowns',
)

# The version file is made from a template that comes with CMake. Meson asks CMake where that is,
# and CMake answers only if it finds a C++ compiler.
if not (find_program('cmake', native: true, required: false).found()
        and add_languages('cpp', native: true, required: false))
  message('CMake or a C++ compiler was not found, so the CMake package is left out')
  subdir_done()
endif

cmake = import('cmake')
prefix = get_option('prefix')
private_libraries = ['gsl', 'gslcblas', 'mpfr', 'gmp', 'z'] + (quadmath_dep.found() ? ['quadmath'] : [])

# A release serves every program that was written for it or for an earlier one.
cmake.write_basic_package_version_file(
  name: 'kerrtail', version: meson.project_version(), compatibility: 'AnyNewerVersion',
)
cmake.configure_package_config_file(name: 'kerrtail', input: 'kerrtailConfig.cmake.in', configuration: {
  'VERSION': meson.project_version(), 'MAJOR': meson.project_version().split('.')[0],
  'FULL_INCLUDEDIR': prefix / get_option('includedir'),
  'FULL_LIBDIR': prefix / get_option('libdir'), 'PRIVATE_LIBRARIES': ' '.join(private_libraries),
})
