import('pkgconfig').generate(libkerrtail,
  name: 'kerrtail', description: 'Scalar fields on Kerr black holes: tails, fluxes and ringdowns',
)

package_directory = get_option('libdir') / 'cmake' / 'kerrtail'

# The CMake package finds the prefix from its own place, so an installed tree can be moved.
upward = []
foreach part : package_directory.split('/')
  upward += '..'
endforeach
private_libraries = ['gsl', 'gslcblas', 'mpfr', 'gmp', 'z'] + (quadmath_dep.found() ? ['quadmath'] : [])

foreach name : ['kerrtailConfig.cmake', 'kerrtailConfigVersion.cmake']
  configure_file(input: name + '.in', output: name, install_dir: package_directory, configuration: {
    'VERSION': meson.project_version(), 'MAJOR': meson.project_version().split('.')[0],
    'TO_PREFIX': '/'.join(upward), 'LIBDIR': get_option('libdir'),
    'INCLUDEDIR': get_option('includedir'), 'PRIVATE_LIBRARIES': ' '.join(private_libraries),
  })
endforeach
