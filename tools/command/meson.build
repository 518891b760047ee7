hdf5_dep = dependency('hdf5-serial', 'hdf5', method: 'pkg-config', include_type: 'system',
                      required: get_option('hdf5'))

command_sources = files(
  'arguments.c', 'case.c', 'digits.c', 'forecast.c', 'help.c', 'job.c', 'layout.c', 'main.c',
  'messages.c', 'output.c', 'progress.c', 'qnm.c', 'series.c', 'signals.c', 'spelling.c',
  'streams.c', 'terminal.c', 'text.c', 'values.c', 'worldline.c',
) + (hdf5_dep.found() ? files('hdf5.c') : [])
command_args = hdf5_dep.found() ? ['-DHAVE_HDF5'] : []
