foreach kernel : ['_cleaning', '_kernels']
  py.extension_module(kernel, kernel + '.pyx', subdir: 'covdyn/realized', install: true)
endforeach
