foreach kernel : ['cleaning/_cleaning', 'estimators/_kernels']
  py.extension_module(
    fs.name(kernel),
    kernel + '.pyx',
    subdir: fs.parent('covdyn/realized' / kernel),
    install: true,
  )
endforeach
