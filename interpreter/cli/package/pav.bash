# shellcheck shell=bash
_pav() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices
  # Bash splits `--simd=avx2` into three words.
  if [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  elif [[ $word == = ]]; then
    word=
  fi
  COMPREPLY=()
  case $previous in
    --simd) choices="auto scalar sse4 avx2 avx512 neon" ;;
    --realpaver) choices="0.4 1.1" ;;
    -e | -D | -j | --threads | --seed | --time-limit | --memory-limit | --eps) return ;;
    *)
      if [[ $word != -* ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
        return
      fi
      choices="-e -D -j -q -o --check --threads --simd --seed --time-limit --memory-limit --stats
               --quiet --help --version --eps --output --json --realpaver"
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -F _pav pav
