# The run path lets the installed command find the library under any prefix.
command = executable('kerrtail', command_sources,
  dependencies: [kerrtail_dep, m_dep],
  install: true, install_rpath: '$ORIGIN' / '..' / get_option('libdir'),
)
install_man('command/kerrtail.1')

benchmark('finite differences',
  executable('kerrtail-benchmark', 'benchmark/benchmark.c', dependencies: [kerrtail_dep, m_dep]),
  timeout: 600,
)

# The baseline of the benchmark, in three precisions.
foreach name, type : {
  'double': 'double',
  'long-double': 'long double',
  'float128': cc.has_type('__float128') ? '__float128' : 'long double',
}
  executable('plain-' + name, 'benchmark/plain.c', c_args: '-DREAL=' + type, dependencies: m_dep,
             override_options: ['optimization=2'])
endforeach
