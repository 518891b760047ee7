python = import('python').find_installation(pure: false)
package = python.get_install_dir() / 'kerrtail'

shared_module('kerrtail',
  objects: objects, dependencies: dependencies, link_args: export_args, link_language: 'c',
  name_suffix: 'so', install: true, install_dir: package,
)

if hdf5_dep.found()
  shared_module(module_name, kwargs: module_recipe, install: true, install_dir: package)
endif

# With its own copy of the library, it needs no run path.
executable('kerrtail', command_sources, include_directories: public_include,
  objects: objects, dependencies: dependencies, link_language: 'c',
  install: true, install_dir: package,
)

python.install_sources(
  'kerrtail/__init__.py',
  'kerrtail/__main__.py',
  'kerrtail/_any_hole.py',
  'kerrtail/_callbacks.py',
  'kerrtail/_command_files.py',
  'kerrtail/_files.py',
  'kerrtail/_native.py',
  'kerrtail/_observer.py',
  'kerrtail/_places.py',
  'kerrtail/_plot_command.py',
  'kerrtail/_progress.py',
  'kerrtail/_reading.py',
  'kerrtail/_signatures.py',
  'kerrtail/_stored.py',
  'kerrtail/_table.py',
  'kerrtail/analysis.py',
  'kerrtail/background.py',
  'kerrtail/checkpoint.py',
  'kerrtail/data.py',
  'kerrtail/errors.py',
  'kerrtail/field.py',
  'kerrtail/flux.py',
  'kerrtail/modes.py',
  'kerrtail/precision.py',
  'kerrtail/quasinormal.py',
  'kerrtail/result.py',
  'kerrtail/run.py',
  'kerrtail/source.py',
  'kerrtail/spectral.py',
  'kerrtail/stepper.py',
  'kerrtail/worldline.py',
  'kerrtail/py.typed',
  subdir: 'kerrtail',
)
python.install_sources(
  'kerrtail/_pictures/__init__.py',
  'kerrtail/_pictures/canvas.py',
  'kerrtail/_pictures/choice.py',
  'kerrtail/_pictures/disc.py',
  'kerrtail/_pictures/fits.py',
  'kerrtail/_pictures/frequencies.py',
  'kerrtail/_pictures/series.py',
  'kerrtail/_pictures/track.py',
  subdir: 'kerrtail/_pictures',
)
