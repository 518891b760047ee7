sources = files(
  'support/cgroup.c',
  'support/cores.c',
  'support/cpu.c',
  'support/environment.c',
  'support/error.c',
  'support/memory.c',
  'support/pool.c',
  'support/status.c',
  'number/big.c',
  'number/complex_vectors.c',
  'number/eigen.c',
  'number/polynomial.c',
  'number/scalar.c',
  'number/spline.c',
  'number/working.c',
  'background/background.c',
  'background/coefficients.c',
  'background/coordinates.c',
  'background/geodesics.c',
  'background/places.c',
  'background/rays.c',
  'background/scattering.c',
  'spectral/constants.c',
  'spectral/gaunt.c',
  'spectral/harmonics.c',
  'spectral/ladder.c',
  'spectral/modes.c',
  'spectral/operator.c',
  'spectral/scri.c',
  'spectral/series.c',
  'quasinormal/leaver.c',
  'quasinormal/root.c',
  'quasinormal/sequence.c',
  'quasinormal/spheroidal.c',
  'field/data.c',
  'field/gaussian.c',
  'field/grid.c',
  'field/placement.c',
  'field/samples.c',
  'field/schedule.c',
  'field/state.c',
  'field/state_arrays.c',
  'field/state_data.c',
  'field/state_values.c',
  'field/term.c',
  'worldline/event.c',
  'worldline/geodesic.c',
  'worldline/orbit.c',
  'worldline/track.c',
  'worldline/trajectory.c',
  'worldline/worldline.c',
  'source/coupling.c',
  'source/emission.c',
  'source/forces.c',
  'source/impulse.c',
  'source/low_pass.c',
  'source/moving.c',
  'source/playback.c',
  'stepper/advance.c',
  'stepper/elements/engine.c',
  'stepper/elements/frame.c',
  'stepper/elements/radau.c',
  'stepper/elements/system.c',
  'stepper/finite_difference/engine.c',
  'stepper/finite_difference/scheme.c',
  'stepper/stepper.c',
  'flux/balance.c',
  'flux/constants.c',
  'flux/flux.c',
  'flux/integrand.c',
  'flux/local.c',
  'flux/radiation.c',
  'flux/slice.c',
  'flux/work.c',
  'analysis/complex_power.c',
  'analysis/creep.c',
  'analysis/least_squares.c',
  'analysis/origin.c',
  'analysis/ringdown/aliases.c',
  'analysis/ringdown/descent.c',
  'analysis/ringdown/eigenvalues.c',
  'analysis/ringdown/leading.c',
  'analysis/ringdown/noise.c',
  'analysis/ringdown/pencil.c',
  'analysis/ringdown/periodogram.c',
  'analysis/ringdown/projection.c',
  'analysis/ringdown/report.c',
  'analysis/ringdown/ringdown.c',
  'analysis/ringdown/search.c',
  'analysis/ringdown/segment.c',
  'analysis/ringdown/selection.c',
  'analysis/ringdown/thinning.c',
  'analysis/ringdown/triangle.c',
  'analysis/ringdown/uncertainty.c',
  'analysis/ringdown/window.c',
  'analysis/signal.c',
  'analysis/tail.c',
  'storage/archive.c',
  'storage/archive_file.c',
  'storage/checkpoint_read.c',
  'storage/checkpoint_write.c',
  'storage/file.c',
  'storage/fingerprint.c',
  'storage/journal.c',
  'storage/permissions.c',
  'storage/reader/cells.c',
  'storage/reader/choice.c',
  'storage/reader/columns.c',
  'storage/reader/data.c',
  'storage/reader/header.c',
  'storage/reader/names.c',
  'storage/reader/numbering.c',
  'storage/reader/records.c',
  'storage/reader/rows.c',
  'storage/reader/series.c',
  'storage/reader/shape.c',
  'storage/reader/text.c',
  'storage/reader/trajectory.c',
  'table/fits.c',
  'table/polarizations.c',
  'table/result.c',
  'table/selection.c',
  'output/csv.c',
  'output/document.c',
  'output/hdf5_file.c',
  'output/labels.c',
  'output/write.c',
  'spectroscopy/amplitudes.c',
  'spectroscopy/catalogue.c',
  'spectroscopy/inversion.c',
  'spectroscopy/mode.c',
  'spectroscopy/overtones.c',
  'spectroscopy/remnant.c',
  'spectroscopy/scan.c',
  'spectroscopy/series.c',
  'spectroscopy/table.c',
  'mesh/fit.c',
  'mesh/mesh.c',
  'mesh/profile.c',
  'drive/boyer_lindquist.c',
  'drive/boyer_lindquist/past.c',
  'drive/boyer_lindquist/support.c',
  'drive/data.c',
  'drive/density.c',
  'drive/drive.c',
  'drive/particle.c',
  'drive/worldline.c',
  'drive/worldline/passage.c',
  'drive/worldline/resolution.c',
  'plan/branches.c',
  'plan/cost.c',
  'plan/grids.c',
  'plan/plan.c',
  'plan/refine.c',
  'plan/ringdown.c',
  'plan/rounding.c',
  'plan/scales.c',
  'plan/source.c',
  'plan/tail.c',
  'plan/waveform.c',
  'plan/windows.c',
  'radial/green.c',
  'radial/homogeneous.c',
  'radial/orbit_sum.c',
  'radial/plan.c',
  'radial/solver.c',
  'radial/torus.c',
  'radial/waves.c',
  'evolution/batch.c',
  'evolution/evolution.c',
  'evolution/forecast.c',
  'evolution/pass.c',
  'evolution/recorder.c',
  'evolution/samples.c',
  'evolution/tracer.c',
  'run/each_m.c',
  'run/estimate.c',
  'run/measure.c',
  'run/prepare.c',
  'run/refusals.c',
  'run/request.c',
  'run/run.c',
  'verify/bands.c',
  'verify/compare.c',
  'verify/convergence.c',
  'verify/decay.c',
  'verify/report.c',
  'verify/search.c',
  'verify/small_spin.c',
  'verify/verdict.c',
  'observable/amplitudes.c',
  'observable/balance.c',
  'observable/constants.c',
  'observable/density.c',
  'observable/flux_tail.c',
  'observable/harmonics.c',
  'observable/modes.c',
  'observable/orbit_flux.c',
  'observable/orbit_wave.c',
  'observable/radiation.c',
  'observable/remnant.c',
  'observable/ringdown.c',
  'observable/ringing.c',
  'observable/spectrum.c',
  'observable/steady_flux.c',
  'observable/tables.c',
  'observable/tail.c',
  'observable/waveform.c',
)

private_include = [public_include, include_directories('.')]
dependencies = [m_dep, gsl_dep, mpfr_dep, zlib_dep, threads_dep, dl_dep]
subdir('output')

# Contraction and fast-math silently break multi-double arithmetic.
if cc.get_define('__FAST_MATH__') != ''
  error('libkerrtail needs IEEE arithmetic: remove -ffast-math or -Ofast')
endif
library_args = ['-ffp-contract=off', '-fno-fast-math']

# Calls must fit on a small stack; see docs/api.md. Sanitizers enlarge every frame.
sanitized = get_option('b_sanitize') != 'none' or '-fsanitize' in ' '.join(get_option('c_args'))
library_args += sanitized ? ['-DKT_SANITIZED'] : []
quick_core = 'core' in get_option('unoptimised')
frame_args = sanitized or quick_core ? [] : cc.get_supported_arguments('-Wframe-larger-than=24576')

# A kernel calls nothing large, and spills vectors of up to 64 bytes.
kernel_frame_args = sanitized ? [] : cc.get_supported_arguments('-Wframe-larger-than=49152')

# quadmath.h is among GCC's own headers, where clang and its tools do not look.
quadmath_header = run_command(cc.cmd_array(), '-print-file-name=include/quadmath.h', check: false).stdout().strip()
if not quadmath_header.startswith('/')
  quadmath_header = 'quadmath.h'
endif
quadmath_dep = cc.find_library('quadmath', has_headers: quadmath_header, required: get_option('quadmath'))
if quadmath_dep.found()
  dependencies += quadmath_dep
  library_args += '-DKT_QUADMATH_HEADER="@0@"'.format(quadmath_header)
endif
have_binary128 = quadmath_dep.found() or cc.get_define('__LDBL_MANT_DIG__') == '113'

# Instruction set: lanes and compiler flags.
isas = {'BASELINE': [1, []]}
if host_machine.cpu_family() == 'x86_64'
  # Tuned for older processors, GCC copies vectors in halves, and reading them back whole stalls.
  whole = cc.get_supported_arguments('-mtune=skylake', '-mmove-max=256', '-mstore-max=256')
  isas += {'AVX2': [4, ['-mavx2', '-mfma'] + whole]}
  if get_option('avx512')
    whole = cc.get_supported_arguments('-mtune=skylake-avx512', '-mprefer-vector-width=512', '-mmove-max=512', '-mstore-max=512')
    isas += {'AVX512': [8, get_option('emulate_avx512') ? [] : ['-mavx512f', '-mfma'] + whole]}
    library_args += get_option('emulate_avx512') ? ['-DKT_EMULATE_AVX512'] : []
  else
    library_args += '-DKT_WITHOUT_AVX512'
  endif
elif host_machine.cpu_family() == 'aarch64'
  isas += {'NEON': [2, []]}
endif

variants = []
foreach isa, traits : isas
  foreach precision, words : {'DOUBLE': 1, 'DD': 2, 'TD': 3, 'QD': 4, 'QUAD': 2}
    if precision != 'QUAD' or (isa == 'BASELINE' and have_binary128)
      variants += {
        'name': '@0@_@1@'.format(precision, isa).to_lower(),
        'scalar': isa == 'BASELINE',
        'precision': precision,
        'args': library_args + traits[1] + (precision == 'QUAD' ? ['-DKT_BINARY128'] : []) + [
          '-DKT_VARIANT_PRECISION=' + precision, '-DKT_VARIANT_ISA=' + isa,
          '-DKT_WORDS=@0@'.format(words), '-DKT_LANES=@0@'.format(traits[0]),
        ],
      }
    endif
  endforeach
endforeach

# Kernels stay optimised when a parent project builds for debugging. A fuzzer has no use for their
# branches, and clang's instrumentation slows them thirtyfold.
fuzzing = '-fsanitize=fuzzer-no-link' in get_option('c_args')

# Tracking the variables of so much inlined code doubles the time of a debug build.
untracked = cc.get_supported_arguments('-fno-var-tracking', '-fno-var-tracking-assignments')
objects = []
foreach variant : variants
  kernel_sources = files('stepper/elements/kernel.c', 'stepper/finite_difference/kernel.c')
  kernel_sources += {'DOUBLE': files('number/complex_kernel.c'),
                     'DD': files('quasinormal/kernel.c')}.get(variant['precision'], [])
  quick = (variant['scalar'] ? 'baseline' : 'wide') in get_option('unoptimised')
  kernels = static_library('kernels_' + variant['name'],
    kernel_sources + (variant['scalar'] ? files('number/scalar_kernel.c') : []),
    c_args: variant['args'] + (quick ? [] : kernel_frame_args) + untracked +
            (fuzzing ? ['-fno-sanitize=all'] : []),
    include_directories: private_include, dependencies: dependencies,
    gnu_symbol_visibility: 'hidden', pic: true,
    override_options: [quick ? 'optimization=g' : 'optimization=2', 'b_lto=false'],
  )
  objects += kernels.extract_all_objects(recursive: false)
endforeach

# The tests link these objects directly, to reach what the shared library hides.
core_level = sanitized ? '1' : '2'
core = static_library('core', sources,
  c_args: library_args + frame_args, include_directories: private_include, dependencies: dependencies,
  gnu_symbol_visibility: 'hidden', pic: true,
  override_options: ['optimization=' + (quick_core ? '0' : core_level)],
)
objects += core.extract_all_objects(recursive: false)

version_script = meson.current_source_dir() / 'kerrtail.map'
export_args = cc.get_supported_link_arguments('-Wl,--version-script=' + version_script)
if not get_option('python')
  modules = hdf5_dep.found() ? shared_module(module_name, kwargs: module_recipe, install: true) : []
  libkerrtail = library('kerrtail',
    objects: objects, dependencies: dependencies, link_args: export_args,
    link_depends: ['kerrtail.map', modules],
    link_language: 'c', version: meson.project_version(), soversion: 1, install: true,
  )
  kerrtail_dep = declare_dependency(link_with: libkerrtail, include_directories: public_include)
  meson.override_dependency('kerrtail', kerrtail_dep)
endif
