project(
  'covdyn',
  'c',
  'cython',
  meson_version: '>=1.3',
  default_options: ['buildtype=release'],
)

py = import('python').find_installation(pure: false)
fs = import('fs')

checked = get_option('boundscheck') ? 'True' : 'False'
add_project_arguments(
  '-Xlanguage_level=3',
  '-Xboundscheck=' + checked,
  '-Xinitializedcheck=' + checked,
  '-Xwraparound=False',
  '-Xcdivision=True',
  language: 'cython',
)

subdir('src/covdyn/models')
subdir('src/covdyn/realized')

# The .pyx files ship too: the workflow hashes them to know what to rebuild.
install_subdir(
  'src/covdyn',
  install_dir: py.get_install_dir(),
  exclude_files: ['models/meson.build', 'realized/meson.build'],
)

# `covdyn replicate` finds the workflow here. In an editable install these are the checkout's files.
project_files = py.get_install_dir() / 'covdyn' / 'project'
install_data('Snakefile', install_dir: project_files)
install_data('data/sources.yaml', install_dir: project_files / 'data')
install_subdir('data/published', install_dir: project_files / 'data')
install_subdir('workflow', install_dir: project_files)
install_subdir('profiles', install_dir: project_files)
install_subdir('reference', install_dir: project_files)
install_subdir('paper', install_dir: project_files)
