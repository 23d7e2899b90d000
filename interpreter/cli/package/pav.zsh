#compdef pav
_arguments -s -S \
  '*-e+[run code and print its values]:code: ' \
  '--check[check, and do not run]' \
  '*-D+[override a top-level value]:name=expr: ' \
  {-j+,--threads=}'[number of threads]:threads: ' \
  '--simd=[force an instruction set]:level:(auto scalar sse4 avx2 avx512 neon)' \
  '--seed=[the seed of pick]:seed: ' \
  '--time-limit=[stop early after this time]:seconds: ' \
  '--memory-limit=[stop early within this memory]:size: ' \
  '--stats[say which lines took the time]' \
  {-q,--quiet}'[show no progress, notes or banner]' \
  '(- *)'{-h,--help}'[show help]' \
  '(- *)'{-V,--version}'[show the version]' \
  '--eps=[the precision for a model]:eps: ' \
  {-o+,--output=}'[save the result of a model]:file:_files' \
  '--json[report on a model as JSON]' \
  '--realpaver=[the version that a model is for]:version:(0.4 1.1)' \
  '1:script or model:_files'
