foreach name : ['tail_sweep', 'fit_file', 'plunge', 'total_flux', 'mode_table', 'composed',
                'first_tail', 'ringdown', 'every_handle', 'own_data', 'odeiv2', 'energy_balance']
  executable(name, name + '.c', dependencies: [kerrtail_dep, m_dep] + (name == 'odeiv2' ? [gsl_dep] : []))
endforeach

mpi_dep = dependency('mpi', language: 'c', include_type: 'system',
                     required: get_option('mpi').disable_auto_if(meson.is_cross_build()))
if mpi_dep.found()
  executable('mpi_sweep', 'mpi_sweep.c', dependencies: [kerrtail_dep, mpi_dep])
endif
