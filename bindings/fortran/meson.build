# Compiled modules differ between compilers, so the source is what is installed.
module_source = configure_file(
  input: headers + generator_modules, output: 'kerrtail.f90',
  command: [generator_python, files('../generators/fortran.py'), '@INPUT@', '@OUTPUT@'],
  install: true, install_dir: get_option('includedir') / 'kerrtail',
)

wanted = get_option('fortran').disable_auto_if(meson.is_cross_build())
if add_languages('fortran', native: false, required: wanted)
  executable('fortran_example', module_source, 'example.f90',
    dependencies: kerrtail_dep, override_options: ['fortran_std=f2018'],
  )
endif
