check_dep = dependency('check', version: '>=0.13', required: get_option('tests'))
if not check_dep.found()
  subdir_done()
endif

probes = []
foreach variant : variants
  probes += static_library('probe_' + variant['name'], 'number/probe_kernel.c',
    c_args: variant['args'], include_directories: private_include, dependencies: dependencies,
  )
endforeach

test_args = ['-DTEST_DATA="@0@"'.format(meson.current_source_dir() / 'data')]
test_environment = {}
test_needs = []
if hdf5_dep.found()
  test_needs += shared_module(module_name, kwargs: module_recipe)
  test_args += '-DWITH_HDF5'
endif
localedef = find_program('localedef', required: false)
if localedef.found() and import('fs').exists('/usr/share/i18n/locales/de_DE') and not meson.is_cross_build()
  test_needs += custom_target(output: 'comma', command: [localedef, '-i', 'de_DE', '-f', 'ISO-8859-1', '@OUTPUT@'],
                              build_by_default: true)
  test_args += '-DCOMMA_LOCALE="comma"'
  test_environment += {'LOCPATH': meson.current_build_dir()}
endif

# By folder, and slowest first.
cases = {
  'run': ['refusals', 'plunges', 'measurements', 'spin_weights', 'sources', 'radiation', 'spectra',
          'branches', 'boyer_lindquist', 'extremal', 'packets', 'tails', 'estimates', 'windows', 'orbits'],
  'support': ['allocation', 'stack', 'host', 'bad_input', 'cgroup'],
  'stepper': ['finite_difference', 'spin_weight', 'elements', 'properties', 'kernels', 'source', 'frame'],
  'flux': ['flux'],
  'storage': ['checkpoint', 'reader'],
  'table': ['selection', 'polarizations'],
  'output': ['writers'],
  'analysis': ['ringdown', 'tail'],
  'number': ['arithmetic', 'eigen', 'quad'],
  'spectral': ['spectral', 'teukolsky'],
  'field': ['field', 'samples'],
  'background': ['metric', 'places'],
  'worldline': ['worldline'],
  'plan': ['plan'],
  'radial': ['solver'],
  'spectroscopy': ['series'],
  'quasinormal': ['sequences'],
}
check_sources = ['harness.c', 'main.c', 'run/runs.c']
foreach folder, names : cases
  foreach name : names
    check_sources += folder / name + '.c'
  endforeach
endforeach

# The tests only call the library, and optimising them would take longer than it saves.
check = executable('check', check_sources, override_options: ['optimization=0'],
  objects: objects, link_with: probes, dependencies: dependencies + check_dep,
  c_args: library_args + test_args, include_directories: private_include,
  link_args: ['-Wl,--wrap=posix_memalign', '-Wl,--wrap=free'],
)
foreach folder, names : cases
  foreach name : names
    test(name, check, suite: 'check', timeout: 3000, depends: test_needs,
         env: test_environment + {'CK_RUN_SUITE': folder, 'CK_RUN_CASE': name})
  endforeach
endforeach

if not meson.is_cross_build() and not fuzzing and add_languages('cpp', native: false, required: false)
  test('cpp', executable('check_cpp', 'cpp/interface.cpp',
    dependencies: [kerrtail_dep, check_dep, threads_dep], cpp_args: ['-pedantic', '-Wshadow'],
    override_options: ['cpp_std=c++17', 'optimization=0'],
  ), suite: 'check', timeout: 300)
endif

# See .ci/fuzz.
if fuzzing
  foreach name : ['checkpoint', 'columns']
    executable('fuzz_' + name, 'fuzz' / name + '.c', objects: objects, dependencies: dependencies,
               include_directories: public_include, link_args: '-fsanitize=fuzzer')
  endforeach
endif
