cc = meson.get_compiler('c')
source_root = include_directories('../..')

# The C kernels are built twice, and _build.pyx chooses at run time. No flag here changes what a
# NaN or an infinity does. The limits on peeling let gcc unroll the loops over small matrices.
kernel_args = cc.get_supported_arguments(
  '-fno-math-errno',
  '-ffp-contract=fast',
  '--param=max-completely-peeled-insns=2000',
  '--param=max-peel-branches=200',
)
builds = {'portable': []}
build_args = []
if host_machine.cpu_family() == 'x86_64' and cc.has_multi_arguments('-mavx2', '-mfma')
  builds += {'avx2': ['-DBUILD_AVX2', '-mavx2', '-mfma']}
  build_args += '-DHAVE_AVX2_BUILD'
endif

libraries = []
foreach name, args : builds
  libraries += static_library(
    'kernels_' + name,
    'numerics/kernels/moments.c',
    'numerics/kernels/paths.c',
    'numerics/kernels/products.c',
    'numerics/kernels/recursion.c',
    'numerics/kernels/symmetric.c',
    'numerics/kernels/vectors.c',
    'matrices/cbf/density.c',
    'returns/bekk/returns.c',
    'returns/multiplicative/windows.c',
    c_args: kernel_args + args,
    include_directories: source_root,
    gnu_symbol_visibility: 'hidden',
  )
endforeach

# Cython's support code for typed arrays is most of a small module, so they share one copy.
support = custom_target(
  output: '_cyutility.c',
  command: [meson.get_compiler('cython').cmd_array(), '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module(
  '_cyutility',
  support,
  override_options: ['optimization=1'],
  subdir: 'covdyn/models',
  install: true,
)

# Modules that only call the C kernels compile faster at a low level of optimisation.
foreach kernel, level : {
  'averages/_averages': '3',
  'averages/mixture/_losses': '3',
  'averages/mixture/_parts': '3',
  'numerics/_bfgs': '3',
  'numerics/_build': '1',
  'numerics/_newton': '2',
  'numerics/_recursion': '1',
  'numerics/_sweep': '3',
  'numerics/_symmetric': '1',
  'variances/har/_loops': '3',
  'matrices/cbf/_likelihood': '2',
  'returns/bekk/_density': '1',
  'returns/bekk/_rescaling': '3',
  'returns/bekk/_simulation': '3',
  'returns/dcc/_correlations': '3',
  'returns/dcc/_margins': '3',
  'returns/multiplicative/_smoothing': '1',
}
  py.extension_module(
    fs.name(kernel),
    kernel + '.pyx',
    c_args: build_args + cc.get_supported_arguments('-fno-math-errno'),
    cython_args: '--shared=covdyn.models._cyutility',
    include_directories: source_root,
    link_with: libraries,
    override_options: ['optimization=' + level],
    subdir: fs.parent('covdyn/models' / kernel),
    install: true,
  )
endforeach

if 'avx2' in builds
  py.extension_module(
    '_avx2',
    'returns/dcc/_avx2.pyx',
    c_args: kernel_args + builds['avx2'],
    cython_args: '--shared=covdyn.models._cyutility',
    override_options: ['optimization=3'],
    subdir: 'covdyn/models/returns/dcc',
    install: true,
  )
endif
