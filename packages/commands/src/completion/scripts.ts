// Each shell hands the words before the cursor to `hg debugtabcomplete`, in the repository that they name, and
// quotes what comes back. Nothing that it prints is ever evaluated.

const BASH = `_amalgam() {
  local rest=\${COMP_LINE:0:COMP_POINT} count=0 at word kind meaning lead piece=\${COMP_WORDS[COMP_CWORD]}
  local -a words place
  rest=\${rest#*"\${COMP_WORDS[0]}"}
  # bash has split words at = and : too.
  for ((at = 1; at <= COMP_CWORD; at++)); do
    word=\${COMP_WORDS[at]}
    if [[ $count -gt 0 && -n $rest && $rest != [[:space:]]* ]]; then words[count - 1]+=$word; else words[count++]=$word; fi
    rest=\${rest#*"$word"}
  done
  for ((at = 0; at < count - 1; at++)); do
    case \${words[at]} in
      -R | --repository | --cwd) ((at + 2 < count)) && place+=("\${words[at]}" "\${words[at + 1]/#\\~/$HOME}") ;;
      -R* | --repository=* | --cwd=*) place+=("\${words[at]}") ;;
    esac
  done
  [[ $piece == *[!=:]* ]] || piece=
  lead=\${words[count - 1]%"$piece"}
  lead=\${lead//\\\\}
  COMPREPLY=()
  {
    read -r kind
    while IFS=$'\\t' read -r word meaning; do
      word=\${word#"$lead"}
      if [[ $kind == paths ]]; then COMPREPLY+=("$word")
      elif [[ $piece != [\\'\\"]* ]]; then COMPREPLY+=("$(printf %q "$word")")
      elif [[ $word != *[\\'\\"\\\\\\$\\\`!]* ]]; then COMPREPLY+=("$word")
      fi
    done
  } < <(HGPLAINEXCEPT=alias command "\${COMP_WORDS[0]}" "\${place[@]}" debugtabcomplete -- "\${words[@]}" 2>/dev/null </dev/null)
  case $kind in
    paths) compopt -o filenames +o default +o bashdefault 2>/dev/null ;;
    words) compopt +o default +o bashdefault 2>/dev/null ;;
  esac
  return 0
}
complete -o default -o bashdefault -F _amalgam hg hgc amalgam
`;

const ZSH = `#compdef hg hgc amalgam
_amalgam() {
  local at line
  local -a place lines offers
  for ((at = 2; at < CURRENT; at++)); do
    case $words[at] in
      -R | --repository | --cwd) ((at + 1 < CURRENT)) && place+=($words[at] \${\${(Q)words[at + 1]}/#\\~/$HOME}) ;;
      -R* | --repository=* | --cwd=*) place+=(\${(Q)words[at]}) ;;
    esac
  done
  lines=(\${(f)"$(HGPLAINEXCEPT=alias command $words[1] $place debugtabcomplete -- \\
    "\${(@)words[2,CURRENT - 1]}" "$QIPREFIX$PREFIX" 2>/dev/null </dev/null)"})
  case $lines[1] in
    words)
      for line in $lines[2,-1]; do
        offers+=("\${\${\${line%%$'\\t'*}//\\\\/\\\\\\\\}//:/\\\\:}\${\${line#*$'\\t'}:+:}\${line#*$'\\t'}")
      done
      _describe hg offers
      ;;
    paths)
      offers=(\${lines[2,-1]%$'\\t'})
      compadd -S '' -- \${(M)offers:#*/}
      compadd -- \${offers:#*/}
      ;;
    *) compset -P '--*='; _files ;;
  esac
}
if [[ $funcstack[1] == _* ]]; then _amalgam "$@"; else compdef _amalgam hg hgc amalgam; fi
`;

const FISH = `function __amalgam
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  set -l place
  for at in (seq (count $words))
    switch $words[$at]
      case -R --repository --cwd
        set -l value $words[(math $at + 1)]
        set -q value[1]; and set -a place $words[$at] (string replace -r '^~' -- $HOME $value)
      case '-R*' '--repository=*' '--cwd=*'
        set -a place $words[$at]
    end
  end
  set -l lines (HGPLAINEXCEPT=alias command $words[1] $place debugtabcomplete -- (string escape -- $words[2..]) "$current" 2>/dev/null </dev/null)
  if contains -- "$lines[1]" words paths
    string join -- \\n $lines[2..]
  else
    __fish_complete_path "$current"
  end
end
for program in hg hgc amalgam
  complete -c $program -e
  complete -c $program -f -a '(__amalgam)'
end
`;

export const COMPLETION_SCRIPTS = new Map(Object.entries({ bash: BASH, zsh: ZSH, fish: FISH }));
