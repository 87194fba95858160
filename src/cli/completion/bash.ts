import { type Offer, type OfferedCommand, spellings } from "./model.ts";

/** It needs nothing of the bash-completion package, and runs on the bash 3.2 of macOS. */
export function bashCompletion(commands: readonly OfferedCommand[]): string {
  return `# What the command $1 offers: after the flag $2, as its flags if $2 is -, or as operands if $2 is empty.
_portent_offer() {
  case "$1 $2" in
${commands.flatMap(casesOf).join("\n")}
    *) offer= ;;
  esac
}

_portent() {
  local word=$2 command=\${COMP_WORDS[1]} offer= flag= ours=1 index each
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    offer=':${commands.map(({ name }) => name).join(" ")} --help --version'
  else
    for ((index = 2; index < COMP_CWORD && ours; index++)); do
      each=\${COMP_WORDS[index]}
      if [[ $flag ]]; then
        [[ $each == = ]] || flag=
      elif [[ $each == -- ]]; then
        ours=0
      elif [[ $each == -* ]]; then
        _portent_offer "$command" "$each"
        [[ -z $offer ]] || flag=$each
      else
        case $command in ${commands.flatMap(({ name, takesCommand }) => (takesCommand ? name : [])).join("|")}) ours=0 ;; esac
      fi
    done
    [[ -z $flag && $word == -* ]] && ((ours)) && flag=-
    _portent_offer "$command" "$flag"
  fi
  case $offer in
    files) compopt -o default 2>/dev/null ;;
    folders) compopt -o dirnames 2>/dev/null ;;
    *) COMPREPLY=($(compgen -W "\${offer#:}" -- "$word")) ;;
  esac
}

if type compopt >/dev/null 2>&1; then
  complete -F _portent portent
else
  complete -o default -F _portent portent
fi
`;
}

function casesOf({ name, flags, operands }: OfferedCommand): string[] {
  const line = (keys: readonly string[], offer: Offer) => {
    const text = offer.kind === "words" ? `':${offer.words.join(" ")}'` : offer.kind;
    return `    ${keys.map((key) => `'${name} ${key}'`).join("|")}) offer=${text} ;;`;
  };
  return [
    line([""], operands),
    line(["-"], { kind: "words", words: flags.map(({ long }) => `--${long}`) }),
    ...flags.flatMap((flag) => (flag.takes ? line(spellings(flag), flag.takes) : [])),
  ];
}
