# The module reads the library's own records, so its name holds the version. A wheel takes no
# further dot in it.
hdf5_dep = dependency('hdf5-serial', 'hdf5', method: 'pkg-config', include_type: 'system',
                      required: get_option('hdf5'))
module_name = 'kerrtail-@0@-hdf5'.format(meson.project_version().underscorify())
configure_file(output: 'module_place.h', configuration: {
  'KT_HDF5_MODULE': '"@0@"'.format(hdf5_dep.found() ? module_name + '.so' : ''),
  'KT_LIBRARY_FOLDER': '"@0@"'.format(get_option('prefix') / get_option('libdir')),
})

# Whoever links the library's objects builds the module beside them, from this.
module_recipe = {
  'sources': files('hdf5_module.c'), 'name_prefix': '', 'include_directories': private_include,
  'dependencies': [hdf5_dep, threads_dep, mpfr_dep.partial_dependency(compile_args: true, includes: true)],
}
