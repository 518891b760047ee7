# It is made in the build's include/kerrtail, so that a subproject finds it beside the C headers.
configure_file(
  input: headers + generator_modules, output: 'kerrtail.hpp',
  command: [generator_python, files('../../bindings/generators/cpp.py'), '@INPUT@', '@OUTPUT@'],
  install: true, install_dir: get_option('includedir') / 'kerrtail',
)
install_headers('cpp/callback.hpp', 'cpp/error.hpp', 'cpp/handle.hpp', 'cpp/values.hpp',
                subdir: 'kerrtail/cpp')
