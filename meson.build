project('kerrtail', 'c',
  version: '1.2.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release', 'default_library=both'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wvla', '-Wno-psabi'),
  language: 'c',
)

m_dep = cc.find_library('m', required: false)
dl_dep = dependency('dl')
gsl_dep = dependency('gsl')
mpfr_dep = dependency('mpfr', version: '>=4.0')
zlib_dep = dependency('zlib')
threads_dep = dependency('threads')
generator_python = [find_program('python3', native: true), '-B']
# The modules that the generators import are inputs too, so that a change in them is noticed.
generator_modules = files('bindings/generators/cpp_arguments.py', 'bindings/generators/headers.py')
public_include = include_directories('include')

subdir('lib')
subdir('tools/command')
if get_option('python')
  # A wheel holds the Python package, with the library and the command inside it, and nothing else.
  subdir('bindings/python')
  subdir_done()
endif
subdir('include')
subdir('pkgconfig')
subdir('tools')
if not meson.is_subproject()
  subdir('examples')
  subdir('bindings/fortran')
  subdir('tests')
endif
