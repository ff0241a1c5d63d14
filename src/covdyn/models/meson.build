foreach kernel : [
  '_recursion',
  '_symmetric',
  'har/_loops',
  'matrix_f/_likelihood',
  'multiplicative/_density',
  'multiplicative/_simulation',
  'multiplicative/_smoothing',
]
  py.extension_module(
    fs.name(kernel),
    kernel + '.pyx',
    subdir: fs.parent('covdyn/models' / kernel),
    install: true,
  )
endforeach
