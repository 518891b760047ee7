install_subdir('kerrtail', install_dir: get_option('includedir'))
