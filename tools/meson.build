hdf5_dep = dependency('hdf5-serial', 'hdf5', method: 'pkg-config', include_type: 'system',
                      required: get_option('hdf5'))

command_sources = files(
  'command/arguments.c', 'command/help.c', 'command/job.c', 'command/layout.c',
  'command/main.c', 'command/messages.c', 'command/output.c', 'command/progress.c',
  'command/text.c', 'command/values.c', 'command/digits.c', 'command/terminal.c', 'command/spelling.c',
)

# The run path lets the installed command find the library under any prefix.
command = executable('kerrtail',
  command_sources + (hdf5_dep.found() ? files('command/hdf5.c') : []),
  c_args: hdf5_dep.found() ? ['-DHAVE_HDF5'] : [],
  dependencies: [kerrtail_dep, m_dep, hdf5_dep],
  install: true, install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
)
install_man('command/kerrtail.1')

benchmark('finite differences',
  executable('kerrtail-benchmark', 'benchmark/benchmark.c', dependencies: [kerrtail_dep, m_dep]),
  timeout: 600,
)

# The yardstick of the benchmark, in three precisions.
foreach name, type : {
  'double': 'double',
  'long-double': 'long double',
  'float128': cc.has_type('__float128') ? '__float128' : 'long double',
}
  executable('plain-' + name, 'benchmark/plain.c', c_args: '-DREAL=' + type, dependencies: m_dep,
             override_options: ['optimization=2'])
endforeach
